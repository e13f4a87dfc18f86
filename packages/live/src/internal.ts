// For the other @fasst packages. It is no part of the public API.
export { checkLiveRecipe } from "./jobs.js";
export { prepareLive } from "./prepare.js";
