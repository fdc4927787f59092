//! The look of the panels, in light and in dark.

use egui::{Color32, Context, FontId, Shadow, Style, TextStyle, Ui, vec2};

use crate::saved::Theme;

pub fn install(context: &Context) {
    context.all_styles_mut(adjust);
}

fn adjust(style: &mut Style) {
    style.text_styles.insert(TextStyle::Heading, FontId::proportional(15.0));
    style.text_styles.insert(TextStyle::Small, FontId::proportional(11.0));
    style.spacing.item_spacing = vec2(8.0, 4.0);
    style.spacing.window_margin = 8.into();
    style.spacing.indent = 14.0;
    // Dragging over a label should not select it; values say for themselves that they can be.
    style.interaction.selectable_labels = false;

    let visuals = &mut style.visuals;
    let [text, panel] = match visuals.dark_mode {
        true => [Color32::from_gray(190), Color32::from_rgb(30, 33, 38)],
        false => [Color32::from_gray(55), Color32::from_rgb(249, 250, 251)],
    };
    visuals.widgets.noninteractive.fg_stroke.color = text;
    (visuals.window_fill, visuals.panel_fill) = (panel, panel);
    visuals.window_highlight_topmost = false;
    visuals.window_shadow =
        Shadow { offset: [0, 2], blur: 10, spread: 0, color: Color32::from_black_alpha(60) };
    visuals.popup_shadow = visuals.window_shadow;
    visuals.slider_trailing_fill = true;
}

/// Switches to the light or the dark theme, if it is not in use already.
pub fn apply(ui: &Ui, theme: Theme) {
    let wanted = match theme {
        Theme::System => egui::ThemePreference::System,
        Theme::Light => egui::ThemePreference::Light,
        Theme::Dark => egui::ThemePreference::Dark,
    };
    if ui.options(|options| options.theme_preference) != wanted {
        ui.set_theme(wanted);
        ui.request_repaint();
    }
}
