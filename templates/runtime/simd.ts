import type { Workspace } from "./declared.js";
import type { Allocator, SimdKernels } from "./model.js";

/** The part of WebAssembly's interface in use. The ES2022 library does not declare it. */
interface WebAssemblyHost {
  readonly Module: new (bytes: Uint8Array) => object;
  readonly Memory: new (limits: { initial: number }) => { readonly buffer: ArrayBuffer };
  readonly Instance: new (module: object, imports: object) => { readonly exports: never };
}

const PAGE_BYTES = 65536;
const compiledModules = /* @__PURE__ */ new WeakMap<SimdKernels, object>();

function decodeBase64(text: string): Uint8Array {
  const digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  const values = Array.from(text.replace(/[\s=]/g, ""), (letter) => digits.indexOf(letter));
  return Uint8Array.from({ length: Math.floor((values.length * 3) / 4) }, (_, place) => {
    const [first, shift] = [Math.floor((place * 4) / 3), 2 * (place % 3) + 2];
    return (values[first]! << shift) | (values[first + 1]! >> (6 - shift));
  });
}

/**
 * A workspace inside a new WebAssembly memory. Throws where WebAssembly cannot be compiled. With two lanes, every
 * address and every length is doubled.
 */
export function openSimdWorkspace(
  kernels: SimdKernels,
  allocate: (take: Allocator) => Workspace,
  needs: (owner?: string) => boolean,
  lanes: 1 | 2 = 1,
): Workspace {
  const host = (globalThis as unknown as { WebAssembly: WebAssemblyHost }).WebAssembly;
  if (!compiledModules.has(kernels)) compiledModules.set(kernels, new host.Module(decodeBase64(kernels.code)));
  // The header has the first page. With a spare page at the end, a read in a branch that is not taken stays inside.
  let end = 0;
  const pass = (view: (offset: number, length: number) => Float64Array): Workspace => {
    end = PAGE_BYTES;
    return allocate((wanted, owner) => {
      const [offset, length] = [end, needs(owner) ? Math.max(wanted, 0) : 0];
      end += 16 * Math.ceil(length / 2);
      return view(offset, length);
    });
  };
  pass(() => new Float64Array(0));
  if (lanes * end > 2 ** 31 - 2 * PAGE_BYTES) throw new RangeError("The problem needs more than 2 GB.");
  const memory = new host.Memory({ initial: Math.ceil((lanes * end) / PAGE_BYTES) + 1 });
  const open = (scale: number): Workspace =>
    pass((offset, length) => new Float64Array(memory.buffer, scale * offset, scale * length));
  const w = open(lanes);
  new Int32Array(memory.buffer, 0, PAGE_BYTES / 4).set(kernels.header(lanes === 1 ? w : open(1)));
  const { exports } = new host.Instance(compiledModules.get(kernels)!, { host: { memory, ...kernels.imports } });
  w[lanes === 1 ? "simd" : "pair"] = exports;
  return w;
}
