// Stands in for pako in the bundle, with as much of it as isomorphic-git uses here. Node's zlib is quicker to load and to run.
import { deflateSync, inflateSync } from 'node:zlib';

class Inflate {
  chunks = [];

  push(data) {
    this.result = inflateSync(data);
    this.onData?.(this.result);
    return true;
  }
}

export default { deflate: deflateSync, inflate: inflateSync, Inflate };
