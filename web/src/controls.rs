//! What the canvas shows and where, for a script that wants to point at a control or click it.

use egui::accesskit::{Node, Role};
use egui::{Context, FullOutput, Plugin};
use serde_json::{Value, json};

/// The named controls of the last frame, from the tree that a screen reader would be given.
#[derive(Default)]
struct Controls(Vec<Value>);

impl Plugin for Controls {
    fn debug_name(&self) -> &'static str {
        "controls"
    }

    fn output_hook(&mut self, context: &Context, output: &mut FullOutput) {
        if let Some(tree) = output.platform_output.accesskit_update.take() {
            self.0 = tree.nodes.iter().filter_map(|(_, node)| describe(node, context.zoom_factor().into())).collect();
        }
    }
}

/// A control's name, and its box in CSS pixels.
fn describe(node: &Node, zoom: f64) -> Option<Value> {
    let name = node.label().or_else(|| node.value().filter(|_| node.role() == Role::Label))?;
    let bounds = node.bounds()?;
    let [x, y, width, height] = [bounds.x0, bounds.y0, bounds.width(), bounds.height()].map(|points| points * zoom);
    Some(json!({ "name": name, "value": node.value(), "x": x, "y": y, "width": width, "height": height }))
}

/// The controls as JSON. Noting them slows every frame, so it begins only when they are first asked for.
pub fn latest(context: &Context) -> String {
    context.with_plugin(|controls: &mut Controls| json!(controls.0).to_string()).unwrap_or_else(|| {
        context.add_plugin(Controls::default());
        context.enable_accesskit();
        context.request_repaint();
        "[]".to_owned()
    })
}
