/** A map that forgets its least recently written entry once it is full. */
export class RecentMap<Key, Value> extends Map<Key, Value> {
  constructor(
    private readonly capacity: number,
    private readonly onEvict?: (value: Value) => void,
  ) {
    super();
  }

  override set(key: Key, value: Value): this {
    super.delete(key);
    super.set(key, value);
    for (const [oldest, evicted] of this) {
      if (this.size <= this.capacity) break;
      this.delete(oldest);
      this.onEvict?.(evicted);
    }
    return this;
  }
}
