import type { Observable } from 'rxjs';
import type { Catalog } from '../../streams/runtime/catalog';
import type { Activity, Inputs } from '../../streams/runtime/inputs';
import type { Runtime } from '../../streams/runtime/runtime';
import type { System } from '../../streams/system/system';
import type { RequestHandler } from '../protocol/request';
import type { Demand, Extension } from '../tmux/demand/demand';
import type { Option } from '../tmux/demand/options';
import type { Connection, Client, Send, Tmux } from '../tmux/link/connection';
import type { Command } from '../tmux/link/quote';
import type { Server } from '../tmux/link/server';
import type { Prompt } from '../tmux/view/follow-view';
import type { View } from '../tmux/view/view';
import type { FeatureSettings } from './settings';

/** What tmux is showing, and to whom. There is one while values are published. Each stream replays. */
export interface Screen {
  connection: Connection;
  clients$: Observable<readonly Client[]>;
  demand$: Observable<Demand>;
  view$: Observable<View>;
}

export interface FeatureContext {
  system: System;
  catalog: Catalog;
  /** Replays the latest. */
  settings$: Observable<FeatureSettings>;
  /** Emits the daemon's tmux server, once it has one. */
  server$: Observable<Server>;
  /** `statusd start` ran again, as it does when the user's tmux config is reloaded. */
  reloads$: Observable<unknown>;
  /** Another server's daemon now has the socket, and the files that are named after it. */
  leftSocket$: Observable<unknown>;
  /** Emits the providers' runtime, which is made after the features have started. */
  runtime$: Observable<Runtime>;
  /** Works whether or not a client is attached. Fails if the daemon has no server. */
  tmux: () => Promise<Tmux>;
  /** Logs an error that the feature has survived, and lists it in `statusd status`. */
  report: (error: unknown) => void;
}

/** What a feature gives the daemon. An error in any of it is reported, and affects no other feature. */
export interface RunningFeature {
  /** Side effects, for as long as the daemon runs. */
  effects$?: Observable<unknown>;
  /** Side effects, for as long as this screen lasts. */
  onScreen?: (screen: Screen, runtime: Runtime) => Observable<unknown>;
  /** While this is true, `view$` lists the panes even if no value depends on them. */
  needsPanes$?: Observable<boolean>;
  /** Edits the formats, or publishes names of its own. */
  extend?: (options: readonly Option[], settings: FeatureSettings, server: Server) => Extension;
  /** Emits when `extend` would give something else. */
  outdated$?: Observable<unknown>;
  /** Streams for its own provider, for all providers, and for the view. */
  inputs?: Partial<Inputs>;
  activity$?: Observable<Activity>;
  prompts$?: Observable<Prompt>;
  requests?: readonly RequestHandler[];
  /** Runs when the tmux server has ended. */
  removeFiles?: (server: Server) => void;
}

export interface Feature {
  name: string;
  start(context: FeatureContext): RunningFeature;
  /** The commands that undo its changes to tmux. After a crash, another process runs this. */
  undo?: (send: Send) => Promise<Command[]>;
}
