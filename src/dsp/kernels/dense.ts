export { solveInPlace } from "./dense-lu";
