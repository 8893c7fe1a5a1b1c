import { Session, type Debugger, type Runtime } from 'node:inspector';
import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { isWithin } from '../../../system/directories';
import { attempt } from '../../../system/errors';
import type { PluginModule } from '../messages';

// Finds the file and line to blame. The inspector is used within the process, and opens no port.

/** A frame of a stack, or the line that Node puts above a syntax error. */
const FRAME = /^(?: +at (?:async )?(?:[^(/]*\()?)?((?:file:\/\/)?\/.*?):(\d+)(?::\d+\)?)?$/;
/** The inspector can reach an object only through a global. */
const SUBJECT = 'statusdSubject';

/** The path of a script, unless it belongs to Node, to statusd or to one of the plugin's libraries. */
export function ownFile({ path, specifier, importer }: PluginModule, url = ''): string | undefined {
  const file = url.startsWith('file:') ? attempt(() => fileURLToPath(url)) : url;
  if (!file?.startsWith('/') || file === importer || dirname(file) === __dirname) return undefined;
  const folder = specifier.startsWith('file:') ? dirname(path) : path;
  const rest = isWithin(file, folder) ? file.slice(folder.length) : file;
  return rest.includes('/node_modules/') ? undefined : file;
}

/** The innermost of the plugin's own lines in an error's stack, as `file:line`. */
export function lineInStack(module: PluginModule, error: unknown): string | undefined {
  const stack = error instanceof Error ? String(error.stack) : '';
  for (const frame of stack.split('\n').slice(0, 200)) {
    const [, url, line = ''] = FRAME.exec(frame.slice(0, 2000)) ?? [];
    const file = ownFile(module, url);
    if (file) return `${file}:${line}`;
  }
  return undefined;
}

/** Collects the plugin's own scripts, by id, as the debugger reports them. */
export function ownScripts(module: PluginModule, session: Session) {
  const files = new Map<string, string>();
  for (const event of ['Debugger.scriptParsed', 'Debugger.scriptFailedToParse']) {
    session.on(event, ({ params }: { params: { scriptId: string; url: string } }) => {
      const file = ownFile(module, params.url);
      if (file) files.set(params.scriptId, file);
    });
  }
  session.post('Debugger.enable');
  return {
    files,
    lineAt(location: Partial<Debugger.Location> | undefined) {
      const file = files.get(location?.scriptId ?? '');
      return file && `${file}:${(location?.lineNumber ?? 0) + 1}`;
    },
  };
}

/** Looks into this thread until it is closed. A module that fails to parse is seen only if it is open by then. */
export function openInspector(module: PluginModule) {
  const session = new Session();
  session.connect();
  const scripts = ownScripts(module, session);
  // On its own thread, a session answers before `post` returns.
  const ask = (method: string, params: object) => {
    let answer: unknown;
    session.post(method, params, (_, result) => (answer = result));
    return answer;
  };

  /** Where a generator is suspended, a function begins, or a syntax error is. No stack shows those. */
  function lineOf(subject: unknown): string | undefined {
    Reflect.set(globalThis, SUBJECT, subject);
    const { result } = ask('Runtime.evaluate', {
      expression: SUBJECT,
    }) as Runtime.EvaluateReturnType;
    Reflect.deleteProperty(globalThis, SUBJECT);
    const { objectId } = result;
    const answer =
      subject instanceof Error
        ? ask('Runtime.getExceptionDetails', { errorObjectId: objectId })
        : ask('Runtime.getProperties', { objectId, ownProperties: true });
    const { exceptionDetails, internalProperties = [] } = (answer ??
      {}) as Partial<Runtime.GetPropertiesReturnType>;
    const location = internalProperties.find(({ name }) => name.endsWith('Location]]'))?.value;
    return scripts.lineAt(exceptionDetails ?? (location?.value as Debugger.Location | undefined));
  }

  return {
    lineOf,
    files: () => [...new Set(scripts.files.values())],
    close: () => session.disconnect(),
  };
}

/** As `lineOf`, with an inspector that is open only for this. */
export function lineOfObject(module: PluginModule, subject: unknown): string | undefined {
  const inspector = openInspector(module);
  try {
    return inspector.lineOf(subject);
  } finally {
    inspector.close();
  }
}
