import type { Grid, Slot } from './grid.ts';

const SWEEPS = 8;

/** Orders the columns and sets each slot's `y`, in about linear time, by drawing slots level with their neighbours. */
export function arrangeRows({ columns }: Grid): void {
  for (const column of columns) stack(column, () => 0);
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    const isForward = sweep % 2 === 0;
    for (const column of isForward ? columns : columns.toReversed()) {
      for (const slot of column) slot.y = meanY(isForward ? slot.before : slot.after) ?? slot.y;
      stack(column.sort(byY), ({ y }) => y);
    }
  }
}

/** Closes the gaps in columns that are already in order. */
export function tightenRows({ columns }: Grid): void {
  for (const column of columns) stack(column.sort(byY), () => 0);
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    for (const column of sweep % 2 === 0 ? columns : columns.toReversed()) {
      stack(column, ({ before, after, y }) => meanY([...before, ...after]) ?? y);
    }
  }
}

function byY(upper: Slot, lower: Slot): number {
  return upper.y - lower.y;
}

function meanY(slots: Iterable<Slot>): number | undefined {
  let sum = 0;
  let count = 0;
  for (const { y } of slots) {
    sum += y;
    count++;
  }
  return count > 0 ? sum / count : undefined;
}

/** Puts each slot as near its wish as order and room allow: slots that would overlap move as one block. */
function stack(column: readonly Slot[], wishOf: (slot: Slot) => number): void {
  const blocks: { start: number; count: number; shift: number }[] = [];
  let bottom = 0;
  for (const [index, slot] of column.entries()) {
    const packed = bottom + slot.room / 2;
    const block = { start: index, count: 1, shift: wishOf(slot) - packed };
    slot.y = packed;
    bottom += slot.room;
    for (let above = blocks.at(-1); above && above.shift > block.shift; above = blocks.at(-1)) {
      block.shift = (above.shift * above.count + block.shift * block.count) / (above.count + block.count);
      block.count += above.count;
      block.start = above.start;
      blocks.pop();
    }
    blocks.push(block);
  }
  for (const { start, count, shift } of blocks) {
    for (const slot of column.slice(start, start + count)) slot.y += shift;
  }
}
