// The set of a graph's nodes, by what they are made of. Keys as strings would take several times the time and the memory.
interface Numbered {
  readonly id: number;
}

interface Made {
  readonly op: string;
  readonly args: readonly Numbered[];
  readonly value: number;
  readonly type: string;
  readonly shape: readonly Numbered[];
}

const float = new Float64Array(1);
const words = new Int32Array(float.buffer);

function mix(hash: number, word: number): number {
  const mixed = Math.imul(hash ^ word, 0x9e3779b1);
  return mixed ^ (mixed >>> 15);
}

function hashOf(op: string, args: readonly Numbered[], value: number): number {
  float[0] = value || 0;
  let hash = mix(mix(1, words[0]!), words[1]!);
  for (let place = 0; place < op.length; place++) hash = mix(hash, op.charCodeAt(place));
  for (const { id } of args) hash = mix(hash, id);
  return mix(hash, 0);
}

function areSame(a: readonly Numbered[], b: readonly Numbered[]): boolean {
  if (a.length !== b.length) return false;
  for (let place = 0; place < a.length; place++) if (a[place] !== b[place]) return false;
  return true;
}

/** Open addressing. A slot is a pair: a hash, and 1 plus the node's place in `nodes`. */
export class NodeTable<Item extends Made> {
  readonly nodes: Item[] = [];
  private slots = new Int32Array(2048);

  constructor(nodes: readonly Item[] = []) {
    for (const node of nodes) this.add(node);
  }

  find(op: string, args: Made["args"], value: number, type: string, shape: Made["shape"]): Item | undefined {
    const { slots } = this;
    const [hash, mask] = [hashOf(op, args, value), slots.length - 2];
    for (let slot = hash & mask; slots[slot + 1] !== 0; slot = (slot + 2) & mask) {
      if (slots[slot] !== hash) continue;
      const node = this.nodes[slots[slot + 1]! - 1]!;
      const isAlike = node.op === op && node.type === type && Object.is(node.value + 0, value + 0);
      if (isAlike && areSame(node.args, args) && areSame(node.shape, shape)) return node;
    }
    return undefined;
  }

  add(node: Item): void {
    const old = this.slots;
    if (4 * this.nodes.push(node) > old.length) {
      this.slots = new Int32Array(2 * old.length);
      for (let slot = 0; slot < old.length; slot += 2) if (old[slot + 1] !== 0) this.put(old[slot]!, old[slot + 1]!);
    }
    this.put(hashOf(node.op, node.args, node.value), this.nodes.length);
  }

  private put(hash: number, count: number): void {
    const { slots } = this;
    let slot = hash & (slots.length - 2);
    while (slots[slot + 1] !== 0) slot = (slot + 2) & (slots.length - 2);
    slots[slot] = hash;
    slots[slot + 1] = count;
  }
}
