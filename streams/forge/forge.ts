import * as v from 'valibot';
import type { Run } from '../system/processes';
import type { System } from '../system/system';
import type { Api } from './api';
import type { Check, Report } from './checks';
import type { Pull } from './pulls';
import type { Reviews } from './reviews';

/** All that differs between kinds of forge. Each has a folder, and an entry in `registry.ts`. */
export interface Forge {
  /** Its name in the config. */
  kind: string;
  /** The host that needs no config, and that host's other names. */
  publicHost?: { name: string; aliases: readonly string[] };
  signIn: SignIn;
  projectInfo(api: Api, project: string): Promise<ProjectInfo>;
  checks: FetchChecks;
  /** `checks` reads the pipeline of the branch's pull request, so its result depends on the branch. */
  checksDependOnBranch?: boolean;
  /** What follows a project's address to make a commit's page, up to the hash. */
  commitPage: string;
  pulls: PullFinder;
  /** The pull requests that wait for the user's review: how many, and the path of their list. */
  reviews(api: Api): Promise<Reviews>;
}

export interface Host {
  /** Includes the port, if there is one. */
  name: string;
  forge: Forge;
  api: string;
  tokenVariable?: string;
  caFile?: string;
}

export interface Login {
  /** What the token was issued for. */
  origin: URL;
  api: string;
  sshHost?: string;
  /** The tool that is signed in, if it keeps the token in the system's keyring. */
  keyringTool?: string;
}

export interface SignIn {
  apiOf(origin: URL): string;
  headers(token: string | undefined): Record<string, string>;
  /** What to do when there is no token, or it is rejected. */
  advice(host: Host): string;
  /** Where the forge's command-line tools keep their logins. */
  files(system: System): string[];
  /** The hosts that those tools know. */
  logins(system: System): Promise<Login[]>;
  findToken(system: System, host: Host, runTool: RunTool): Promise<string | undefined>;
}

/** Runs a tool, or repeats its last output while `login` is unchanged. */
export type RunTool = (command: Run, login: unknown) => Promise<string | undefined>;

export interface Project {
  host: Host;
  /** `owner/repository`; on GitLab it may have subgroups. */
  path: string;
}

export const projectKey = ({ host, path }: Project) => `${host.api} ${path}`;

export const projectInfoSchema = () =>
  v.object({
    id: v.optional(v.number()),
    /** Its current name. A remote's URL may still have an older one. */
    path: v.optional(v.string()),
    defaultBranch: v.optional(v.string()),
    /** The project that it is a fork of. */
    parent: v.optional(v.string()),
  });
export type ProjectInfo = v.InferOutput<ReturnType<typeof projectInfoSchema>>;

/** A branch on a forge, which may be the head of a pull request. */
export interface RemoteBranch {
  project: Project;
  branch: string;
  /** Set if the local branch tracks it under another name: through a remote, or a bare URL. */
  tracked?: 'by-name' | 'by-url';
}

/** What a local branch corresponds to on the forges. */
export interface ForgeBranch {
  /** Where its checks and its pull request may be. The first is where it is pushed. */
  projects: Project[];
  /** The most likely first. */
  heads: RemoteBranch[];
  /** The pull request that it was checked out from. */
  pull?: { project: Project; number: number };
}

export interface Revision extends ForgeBranch {
  branch: string | null;
  commit: string;
}

/** The checks that one project has for a commit. */
export interface ProjectChecks extends Omit<Report, 'url'> {
  /** Those that can satisfy a required check, if not all of them can. */
  forRules?: Check[];
}

export type FetchChecks = (api: Api, project: string, revision: Revision) => Promise<ProjectChecks>;

/** The project and branch that a pull request comes from. */
export interface PullHead {
  path: string;
  id?: number;
  branch: string;
  commit: string;
  onlyOpen: boolean;
}

/** Finds pull requests in one project, their base. */
export interface PullFinder {
  byBranch(api: Api, base: string, head: PullHead): Promise<Pull | undefined>;
  /** An open one with this commit at its head. Only `ci` uses it, when HEAD is detached. */
  byCommit(api: Api, base: string, commit: string): Promise<Pull | undefined>;
  byNumber(api: Api, base: string, number: number): Promise<Pull | undefined>;
}
