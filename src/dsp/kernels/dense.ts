export { solveInPlace } from "./dense-lu";
export { addPotentials } from "./dense-potentials";
