// The exported page in Chromium. `../page.rs` runs this in a folder that has page.html, squares.html and addition.html.
import "./addresses.js";
import "./layout.js";
import "./lesson.js";
import "./values.js";
