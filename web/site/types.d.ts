/** The JSON that crosses between the scripts and the module. `gui/src/window/browser/saved.rs` is its other side. */

export interface Launch {
  file?: string | null;
  /** Units and their files. */
  attachments?: [string, string][];
  options?: Record<string, string>;
}

export interface Place {
  step?: number | null;
  level?: string | null;
  branch?: number | null;
  stop?: number | null;
}

/** Only the fields that the scripts look at. The others pass through them unchanged. */
export interface Session {
  /** Empty at the welcome view. */
  name?: string;
  launch: Launch;
  files?: string[];
  work?: unknown;
  input?: (string | null)[];
  hasChangedFiles?: boolean;
  needsRecording?: boolean;
  recording?: string | null;
  place?: Place;
}

/** Something that the canvas shows, with its box in CSS pixels from the canvas's corner. */
export interface Control {
  name: string;
  value: string | null;
  x: number;
  y: number;
  width: number;
  height: number;
}

declare global {
  interface Window {
    retrace: {
      // A command's JSON has whatever fields its command gives it.
      execute(command: string): Promise<Record<string, any>>;
      controls(): Promise<Control[]>;
      isSettled(): Promise<boolean>;
    };
  }
}
