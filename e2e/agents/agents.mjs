import { symlinkSync } from 'node:fs';
import { join } from 'node:path';

/** Each agent's command, and its settings for a model at `url` with no account and no updates. */
export const AGENTS = {
  codex: {
    program: '@openai/codex/bin/codex.js',
    ready: 'mock-model',
    env: () => ({ MOCK_KEY: 'made-up' }),
    files: (url, project) => ({
      '.codex/app-server-daemon/settings.json': '{"updater":{"autoUpdateEnabled":false}}',
      '.codex/config.toml': `
        model = "mock-model"
        model_provider = "mock"
        approval_policy = "on-request"
        sandbox_mode = "workspace-write"
        check_for_update_on_startup = false
        web_search = "disabled"
        analytics.enabled = false
        feedback.enabled = false
        otel.metrics_exporter = "none"
        [features]
        apps = false
        plugins = false
        remote_plugin = false
        daemon_updates = false
        in_app_updates = false
        [model_providers.mock]
        name = "mock"
        base_url = "${url}/v1"
        env_key = "MOCK_KEY"
        wire_api = "responses"
        [projects."${project}"]
        trust_level = "trusted"
      `,
    }),
  },
  gemini: {
    program: '.bin/gemini',
    ready: 'Type your message',
    env: (url) => ({ GEMINI_API_KEY: 'made-up', GOOGLE_GEMINI_BASE_URL: url }),
    files: () => ({
      '.gemini/settings.json': JSON.stringify({
        general: { enableAutoUpdate: false, enableAutoUpdateNotification: false },
        privacy: { usageStatisticsEnabled: false },
        telemetry: { enabled: false },
        security: { auth: { selectedType: 'gemini-api-key' }, folderTrust: { enabled: false } },
        model: { name: 'gemini-2.5-flash' },
        tools: { useRipgrep: false },
      }),
      '.gemini/policies/sleep.toml': `
        [[rule]]
        toolName = "run_shell_command"
        commandPrefix = ["sleep"]
        decision = "allow"
        priority = 100
      `,
    }),
  },
  opencode: {
    program: `opencode-linux-${process.arch}/bin/opencode`,
    ready: 'Ask anything',
    env: () => ({
      OPENCODE_DISABLE_AUTOUPDATE: '1',
      OPENCODE_DISABLE_MODELS_FETCH: '1',
      OPENCODE_DISABLE_DEFAULT_PLUGINS: '1',
      OPENCODE_DISABLE_LSP_DOWNLOAD: '1',
      // With any plugin it tries to install a package, and would retry for a minute.
      npm_config_offline: 'true',
    }),
    files: (url) => ({
      '.config/opencode/opencode.json': JSON.stringify({
        autoupdate: false,
        share: 'disabled',
        model: 'mock/m',
        enabled_providers: ['mock'],
        permission: { bash: { '*': 'ask', 'sleep *': 'allow' } },
        provider: {
          mock: {
            npm: '@ai-sdk/openai-compatible',
            models: { m: {} },
            options: { baseURL: `${url}/v1`, apiKey: 'made-up' },
          },
        },
      }),
    }),
  },
};

/** Puts an agent on the sandbox's PATH, set up for this model and this project. */
export function install(box, name, model, project) {
  const { program, env, files } = AGENTS[name];
  symlinkSync(
    join(process.env.STATUSD_TEST_AGENTS, 'node_modules', program),
    box.path('bin', name),
  );
  // Codex cannot make its helper programs if the home directory is inside the temporary one.
  Object.assign(box.env, { TMPDIR: box.mkdir('tmp') }, env(model.url));
  for (const [path, text] of Object.entries(files(model.url, project))) {
    box.write(`home/${path}`, text);
  }
}
