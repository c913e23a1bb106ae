// The tests of the site that `scripts/web` builds, in one process so that they share a browser: `npm run test:site`.

import "./debugging.js";
import "./links.js";
import "./limits.js";
