import type { HelpConfiguration } from 'commander';
import { padTo } from './output/table';
import { hanging, screenWidth, wrap } from './output/wrap';

const PIPED_WIDTH = 80;
const LEAST_BESIDE = 30;

const width = () => (Number.isFinite(screenWidth()) ? screenWidth() : PIPED_WIDTH);

/** Commander's own wrapping gives up on a narrow screen. There, descriptions go below their terms. */
export const HELP: HelpConfiguration = {
  showGlobalOptions: true,
  subcommandTerm: (command) => command.name(),
  boxWrap: (text) => wrap(text, width()).join('\n'),
  commandUsage(command) {
    const words = [command.parent?.name(), command.name(), command.usage()].filter(Boolean);
    const aliases = command.aliases().length > 0 ? `\n(also: ${command.aliases().join(', ')})` : '';
    return hanging('Usage: ', words.join(' ') + aliases, width())
      .join('\n')
      .slice('Usage: '.length);
  },
  formatItem(term, termWidth, description) {
    const lead = `  ${padTo(term, termWidth)}  `;
    const lines =
      width() - lead.length >= LEAST_BESIDE
        ? hanging(lead, description, width())
        : [...hanging('  ', term, width()), ...hanging('      ', description, width())];
    return lines.join('\n');
  },
};

export const exampleText = (example: string) => () =>
  ['', 'Example:', ...hanging('  ', example, width())].join('\n');
