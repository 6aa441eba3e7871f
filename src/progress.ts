/** Called as each of a known number of steps ends. */
export type ProgressListener = (done: number, total: number) => void;
