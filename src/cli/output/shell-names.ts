/** Variables that sh, bash, zsh or the programs that they start depend on. zsh has many in lower case. */
const NAMES = `_ ARGC ARGV0 CDPATH CHILD_MAX COLUMNS COPROC CPUTYPE DIRSTACK DIRSTACKSIZE EDITOR EGID EMACS ENV
  ERRNO EUID EXECIGNORE FCEDIT FIGNORE FPATH FUNCNAME FUNCNEST GID GLOBIGNORE GLOBSORT GROUPS HOME HOST HOSTFILE
  HOSTNAME HOSTTYPE IFS IGNOREEOF INPUTRC KEYBOARD_HACK KEYTIMEOUT LANG LANGUAGE LINENO LINES LISTMAX LOGCHECK LOGNAME
  MACHTYPE MAIL MAILCHECK MAILPATH MANPATH MODULE_PATH NLSPATH NULLCMD OLDPWD OPTARG OPTERR OPTIND OSTYPE PAGER PATH
  PIPESTATUS POSIXLY_CORRECT POSTEDIT PPID PSVAR PWD RANDOM READNULLCMD SAVEHIST SECONDS SHELL SHELLOPTS SHLVL SRANDOM
  STTY TERM TIMEFMT TIMEFORMAT TMOUT TMPDIR TMPPREFIX TMUX TMUX_PANE TTY TTYIDLE TZ UID USER USERNAME VENDOR VISUAL WATCH
  WATCHFMT WORDCHARS ZDOTDIR EPOCHREALTIME EPOCHSECONDS
  aliases argv auto_resume builtins cdpath commands dirstack errnos fignore fpath funcfiletrace funcsourcetrace funcstack
  functions functions_source functrace galiases histchars history historywords jobdirs jobstates jobtexts keymaps
  mailpath manpath mapfile module_path modules nameddirs options parameters patchars path pipestatus prompt psvar reswords
  saliases signals status sysparams termcap terminfo userdirs usergroups watch widgets`;
const FAMILIES =
  /^(BASH|ZSH_|zsh_|ZLE_|zle_|COMP_|HIST|LC_|LD_|DYLD_|READLINE_|TERMINFO|TRY_BLOCK_|PROMPT|dis_)|^(R?PS|[RS]PROMPT)\d?$|^(precmd|preexec|chpwd|periodic|zshexit|zshaddhistory)_functions$/;

/** A name that `eval` may assign. One that the shell depends on gets a prefix. */
export function variableName(field: string): string {
  const name = field.replace(/\W/g, '_').replace(/^(?=\d|$)/, '_');
  return NAMES.split(/\s+/).includes(name) || FAMILIES.test(name) ? `statusd_${name}` : name;
}
