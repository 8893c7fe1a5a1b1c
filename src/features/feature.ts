import type { Observable } from 'rxjs';
import type { Catalog } from '../../streams/runtime/catalog';
import type { AgentMap, MarkMap } from '../../streams/runtime/marks';
import type { Runtime } from '../../streams/runtime/runtime';
import type { System } from '../../streams/system/system';
import type { RequestHandler } from '../protocol/request';
import type { Option } from '../tmux/demand/options';
import type { Connection, Client, Send, Tmux } from '../tmux/link/connection';
import type { Command } from '../tmux/link/quote';
import type { Server } from '../tmux/link/server';
import type { Edits } from '../tmux/overlay/edits';
import type { Plan } from '../tmux/overlay/plan';
import type { View } from '../tmux/view/view';
import type { FeatureSettings } from './settings';

/** What tmux is showing, and to whom. There is one while values are published. Each stream replays. */
export interface Screen {
  connection: Connection;
  clients$: Observable<readonly Client[]>;
  demand$: Observable<Plan>;
  view$: Observable<View>;
  /** While this is subscribed to, `view$` lists the panes even if no value depends on them. */
  listingPanes$: Observable<never>;
}

export interface ProvidedMarks {
  marks$: Observable<MarkMap>;
  agents$: Observable<AgentMap>;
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
  runtime: Runtime;
  /** Undefined while the daemon is parked. Replays the latest. */
  screen$: Observable<Screen | undefined>;
  /** Makes these the marks that providers and other features get from the runtime. */
  provideMarks: (provided: ProvidedMarks) => void;
  /** The panes that have a coding agent. */
  agents$: Observable<AgentMap>;
  /** Works whether or not a client is attached. Fails if the daemon has no server. */
  tmux: () => Promise<Tmux>;
  /** Logs an error that the feature has survived, and lists it in `statusd status`. */
  report: (error: unknown) => void;
}

export interface EditorInput {
  /** The options as the user wrote them. */
  written: readonly Option[];
  /** The options that earlier edits have defined. */
  defined: readonly Option[];
  settings: FeatureSettings;
  server: Server;
}

/** It changes nothing itself: `src/tmux/overlay/` applies what it returns, and can undo it. */
export type Editor = (input: EditorInput) => Edits | Promise<Edits>;

/** What a feature gives the daemon. An error in any of it is reported, and affects no other feature. */
export interface RunningFeature {
  /** Side effects, for as long as the daemon runs. */
  effects$?: Observable<unknown>;
  /** Side effects, for as long as this screen lasts. */
  onScreen?: (screen: Screen) => Observable<unknown>;
  /** What it wants of tmux's options. The latest editor runs each time that they are read. */
  edits$?: Observable<Editor>;
  requests?: readonly RequestHandler[];
  /** Runs when the tmux server has ended. */
  removeFiles?: (server: Server) => void;
}

export interface Feature {
  name: string;
  start: (context: FeatureContext) => RunningFeature;
  /** The commands that undo its changes to tmux, other than `edits$`. After a crash, another process runs this. */
  undo?: (send: Send) => Promise<Command[]>;
}
