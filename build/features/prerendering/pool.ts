/** Runs `work` for each item, `lanes` at a time. After a failure it starts no more, and throws the first. */
export async function forEachInLanes<Item>(
  items: readonly Item[],
  lanes: number,
  work: (item: Item, lane: number) => Promise<void>,
): Promise<void> {
  let next = 0;
  const runLane = async (lane: number) => {
    try {
      while (next < items.length) await work(items[next++] as Item, lane);
    } catch (error) {
      next = items.length;
      throw error;
    }
  };
  await Promise.all(Array.from({ length: lanes }, (_, lane) => runLane(lane)));
}
