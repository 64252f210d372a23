// Stands in for yoga-layout in the bundle. The real one awaits its WebAssembly at the top level, which CommonJS cannot.
import { loadYoga } from 'yoga-layout/load';

let Yoga;
export { Yoga as default };
export const ready = loadYoga().then((loaded) => (Yoga = loaded));
