/** What `web/src/lib.rs` exports. `scripts/web` generates the `retrace.js` that this describes. */

export default function load(): Promise<unknown>;

export interface Page {
  wake(): void;
  pickFile(): void;
  download(path: string): void;
  perform(item: string): void;
  fault(message: string): void;
}

export function start(canvas: HTMLCanvasElement, page: Page): Promise<Debugger>;

export function pathOptions(): string;

export class Debugger {
  work(milliseconds: number): boolean;
  open(session: string): void;
  goTo(place: string): void;
  saved(): string | undefined;
  execute(number: number, command: string): void;
  answers(): string;
  isSettled(): boolean;
  controls(): string;
  launchOf(path: string): string;
  canOpen(path: string): boolean;
  receiveFile(path: string, wasPicked: boolean): void;
  listFiles(): string;
  readFile(path: string): Uint8Array<ArrayBuffer> | undefined;
  writeFile(path: string, content: Uint8Array): void;
  removeFile(path: string): void;
}
