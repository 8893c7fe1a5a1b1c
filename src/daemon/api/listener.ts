import { mkdirSync } from 'node:fs';
import { createServer, type Socket } from 'node:net';
import { dirname } from 'node:path';
import {
  BehaviorSubject,
  debounceTime,
  defer,
  filter,
  map,
  merge,
  of,
  ReplaySubject,
  retry,
  takeUntil,
  tap,
  type Observable,
} from 'rxjs';
import { coalesce } from '../../../streams/operators/coalesce';
import type { Environment } from '../../../streams/system/directories';
import { messageOf } from '../../../streams/system/errors';
import type { System } from '../../../streams/system/system';
import { CLEANER_MS, runtimeDirectory } from '../../protocol/address';
import { listenAlone, type Claim } from './claim';

const RETRY_MS = 5000;

/** The daemon's socket, which is also what makes it the only daemon. */
export class Listener {
  readonly released$ = new ReplaySubject<void>(1);
  private held?: { claim: Claim; close(): void };

  /** How many are open. */
  readonly connections$ = new BehaviorSubject(0);
  private readonly sockets = new Set<Socket>();
  private serve?: (socket: Socket) => void;

  constructor(private readonly path: string) {}

  /** Hands over each connection, including those that came before this call. */
  accept(serve: (socket: Socket) => void): void {
    this.serve = serve;
    this.sockets.forEach((socket) => serve(socket));
  }

  closeConnections(): void {
    for (const socket of this.sockets) socket.destroy();
  }

  makeFolder(env: Environment): void {
    runtimeDirectory(env);
    mkdirSync(dirname(this.path), { recursive: true, mode: 0o700 });
  }

  /** False if another daemon has the socket. */
  async open(): Promise<boolean> {
    // Node reports a connection that it could not accept as an error of the server.
    const server = createServer({ allowHalfOpen: true }, (socket) => this.add(socket)).on(
      'error',
      () => undefined,
    );
    const claim = await listenAlone(server, this.path);
    if (!claim) return false;
    this.held?.close();
    this.held = { claim, close: () => server.close() };
    return true;
  }

  /** Makes the socket again whenever it is removed. Emits if another daemon has it. */
  keep({ env, watcher, warn }: System): Observable<string> {
    const reopen$ = defer(async () => {
      if (this.held?.claim.holds()) return true;
      this.makeFolder(env);
      return this.open();
    }).pipe(
      tap({ error: (error) => warn(`cannot recreate the socket: ${messageOf(error)}`) }),
      retry({ delay: RETRY_MS }),
    );
    return merge(watcher.file(this.path).pipe(debounceTime(CLEANER_MS)), of('')).pipe(
      coalesce(() => reopen$),
      filter((held) => !held),
      map(() => 'another daemon has its socket'),
      takeUntil(this.released$),
    );
  }

  release(): void {
    this.released$.next();
    this.held?.claim.release();
  }

  private add(socket: Socket): void {
    this.connections$.next(this.sockets.add(socket).size);
    socket
      .on('error', () => undefined)
      .on('close', () => {
        this.sockets.delete(socket);
        this.connections$.next(this.sockets.size);
      });
    this.serve?.(socket);
  }
}
