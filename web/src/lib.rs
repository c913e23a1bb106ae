//! The window, compiled to WebAssembly. This crate only carries calls between the page's scripts in `site/` and
//! `retrace_gui::browser`. Anything with a structure crosses as JSON, which `site/types.d.ts` describes.
#![cfg(target_arch = "wasm32")]

mod controls;

use std::cell::RefMut;
use std::time::Duration;

use eframe::{AppCreator, WebOptions, WebRunner};
use retrace_gui::browser::{self, BrowserWindow, FILES};
use serde_json::json;
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
extern "C" {
    /// The scripts' side of [`browser::Page`].
    #[derive(Clone)]
    pub type Page;

    #[wasm_bindgen(method)]
    fn wake(this: &Page);
    #[wasm_bindgen(method, js_name = pickFile)]
    fn pick_file(this: &Page);
    #[wasm_bindgen(method)]
    fn download(this: &Page, path: &str);
    #[wasm_bindgen(method)]
    fn perform(this: &Page, item: &str);
    /// Tells of a panic, after which the module is of no more use.
    #[wasm_bindgen(method)]
    fn fault(this: &Page, message: &str);
}

impl browser::Page for Page {
    fn wake(&self) {
        self.wake();
    }

    fn pick_file(&self) {
        self.pick_file();
    }

    fn download(&self, path: &str) {
        self.download(path);
    }

    fn perform(&self, item: &str) {
        self.perform(item);
    }
}

thread_local! {
    /// For the panic hook, which cannot hold a JavaScript value.
    static PAGE: std::cell::OnceCell<Page> = const { std::cell::OnceCell::new() };
}

/// Shows the window in a canvas. It fails if the browser has no WebGL.
#[wasm_bindgen]
pub async fn start(canvas: web_sys::HtmlCanvasElement, page: Page) -> Result<Debugger, JsValue> {
    PAGE.with(|cell| _ = cell.set(page.clone()));
    std::panic::set_hook(Box::new(|panic| {
        PAGE.with(|page| page.get().into_iter().for_each(|page| page.fault(&panic.to_string())));
    }));
    browser::set_page(page);
    let runner = WebRunner::new();
    let create: AppCreator<'_> = Box::new(|creation| Ok(Box::new(BrowserWindow::new(creation))));
    runner.start(canvas, WebOptions { dithering: false, ..WebOptions::default() }, create).await?;
    Ok(Debugger(runner))
}

/// See [`BrowserWindow::path_options`].
#[wasm_bindgen(js_name = pathOptions)]
pub fn path_options() -> String {
    json!(BrowserWindow::path_options()).to_string()
}

/// The running window, and the files that it sees. See [`BrowserWindow`] for what the methods do.
#[wasm_bindgen]
pub struct Debugger(WebRunner);

#[wasm_bindgen]
#[allow(missing_docs, reason = "each only calls the method of the same name")]
impl Debugger {
    fn window(&self) -> Result<RefMut<'_, BrowserWindow>, JsError> {
        self.0.app_mut().ok_or_else(|| JsError::new("the debugger has stopped"))
    }

    pub fn work(&self, milliseconds: u32) -> bool {
        browser::work(Duration::from_millis(milliseconds.into()))
    }

    pub fn open(&self, saved: &str) -> Result<(), JsError> {
        let saved = serde_json::from_str(saved)?;
        self.window().map(|mut window| window.open(saved))
    }

    #[wasm_bindgen(js_name = goTo)]
    pub fn go_to(&self, place: &str) -> Result<(), JsError> {
        let place = serde_json::from_str(place)?;
        self.window().map(|mut window| window.go_to(place))
    }

    pub fn saved(&self) -> Result<Option<String>, JsError> {
        Ok(self.window()?.saved().as_ref().map(serde_json::to_string).transpose()?)
    }

    pub fn execute(&self, number: u32, command: String) -> Result<(), JsError> {
        self.window().map(|mut window| window.execute(number, command))
    }

    pub fn answers(&self) -> Result<String, JsError> {
        Ok(json!(self.window()?.answers()).to_string())
    }

    #[wasm_bindgen(js_name = isSettled)]
    pub fn is_settled(&self) -> Result<bool, JsError> {
        Ok(self.window()?.is_settled())
    }

    /// The controls of the last frame. The first call only begins to note them.
    pub fn controls(&self) -> Result<String, JsError> {
        Ok(controls::latest(self.window()?.context()))
    }

    #[wasm_bindgen(js_name = launchOf)]
    pub fn launch_of(&self, path: &str) -> Result<String, JsError> {
        Ok(serde_json::to_string(&BrowserWindow::launch_of(path))?)
    }

    #[wasm_bindgen(js_name = canOpen)]
    pub fn can_open(&self, path: &str) -> bool {
        BrowserWindow::can_open(path)
    }

    #[wasm_bindgen(js_name = receiveFile)]
    pub fn receive_file(&self, path: &str, was_picked: bool) -> Result<(), JsError> {
        browser::receive_file(path.into(), was_picked);
        self.window().map(|window| window.context().request_repaint())
    }

    /// Each file's path, version and size.
    #[wasm_bindgen(js_name = listFiles)]
    pub fn list_files(&self) -> Result<String, JsError> {
        Ok(serde_json::to_string(&FILES.versions())?)
    }

    #[wasm_bindgen(js_name = readFile)]
    pub fn read_file(&self, path: &str) -> Option<Vec<u8>> {
        FILES.read(path).ok()
    }

    #[wasm_bindgen(js_name = writeFile)]
    pub fn write_file(&self, path: &str, content: Vec<u8>) -> Result<(), JsError> {
        FILES.write(path, content).map_err(|error| JsError::new(&format!("cannot write {path}: {error}")))
    }

    #[wasm_bindgen(js_name = removeFile)]
    pub fn remove_file(&self, path: &str) {
        FILES.remove(path);
    }
}
