//! The "Colour by" menu. The attributes on screen are read on other threads.

use std::collections::BTreeSet;

use egui::{Button, Popup, ScrollArea, Ui, Vec2, vec2};
use glam::DVec3;

use crate::app::jobs::task::Task;
use crate::app::widgets::format;
use crate::geo::{Frame, Geodetic, SEMI_MAJOR_AXIS, SEMI_MINOR_AXIS};
use crate::scene::{Description, Load, Values};
use crate::stream::Waker;
use crate::style::compose::{Coloring, Tally};
use crate::viewer::{Attributes, Viewer};

const MENU_SIZE: Vec2 = Vec2::new(200.0, 320.0);
/// Limits the menu, which is laid out every frame while it is open.
const MAX_FIELDS: usize = 1000;
/// About how many points of each content are sampled for the range of heights.
const POINTS_MEASURED: usize = 4096;
const CLASS_FIELDS: [&str; 3] = ["class_code", "classification", "class"];

#[derive(Default)]
pub struct ColorBy {
    /// The label of the choice that the style was written for.
    chosen: Option<String>,
    /// The fields that have been seen on screen.
    found: BTreeSet<String>,
    search: Option<Task<BTreeSet<String>>>,
    coloring: Option<Task<Result<Coloring, String>>>,
}

enum Choice {
    Height([f64; 2]),
    Class(String),
    Field(String),
}

impl ColorBy {
    /// The colouring that was chosen, once it is ready.
    pub fn finish(&mut self) -> Option<Result<Coloring, String>> {
        self.found.extend(Task::take_result(&mut self.search).unwrap_or_default());
        Task::take_result(&mut self.coloring)
    }

    /// Clears the choice, when the style has been changed some other way.
    pub fn forget(&mut self) {
        (self.chosen, self.coloring) = (None, None);
    }

    pub fn show(&mut self, ui: &mut Ui, viewer: &Viewer, layer: usize, wake: &Waker) {
        super::caption(ui, "Colour by");
        let shown = self.chosen.as_deref().unwrap_or("Choose…");
        let button = Button::new(shown).right_text("  ").truncate();
        let button = ui.add_sized([MENU_SIZE.x, ui.spacing().interact_size.y], button);
        // Painted, since not every font has such an arrow.
        let tip = button.rect.right_center() + vec2(-11.0, 3.0);
        let arrow = vec![tip, tip + vec2(-4.0, -5.0), tip + vec2(4.0, -5.0)];
        ui.painter().add(egui::Shape::convex_polygon(
            arrow,
            ui.style().interact(&button).text_color(),
            egui::Stroke::NONE,
        ));
        // Unlike a combo box's, this menu grows when more fields are found.
        let list = ScrollArea::vertical().max_height(MENU_SIZE.y).min_scrolled_height(MENU_SIZE.y);
        let menu = Popup::menu(&button).width(MENU_SIZE.x);
        let menu = menu.show(|ui| list.show(ui, |ui| self.menu(ui, viewer, layer)).inner);
        if button.clicked() && self.search.is_none() {
            let contents = viewer.attributes(layer);
            self.search = Some(Task::start(wake, move || field_names(&contents)));
        }
        if let Some((label, choice)) = menu.and_then(|menu| menu.inner) {
            let (contents, title) = (viewer.attributes(layer), label.clone());
            let frame = viewer.layers()[layer].description.frame;
            self.chosen = Some(label);
            self.coloring = Some(Task::start(wake, move || {
                match choice {
                    Choice::Height(bounds) => {
                        let range = heights(&contents, frame).range().unwrap_or(bounds);
                        let radii = [SEMI_MAJOR_AXIS, SEMI_MINOR_AXIS];
                        Some(Coloring::by_height((frame == Frame::Ecef).then_some(radii), range))
                    }
                    Choice::Class(name) => Coloring::by_las_class(&name, &tally(&contents, &name)),
                    Choice::Field(name) => {
                        Coloring::by_field(&name, &title, &tally(&contents, &name))
                    }
                }
                .ok_or_else(|| format!("Nothing on screen has a value to colour by in {title}"))
            }));
        }
        if self.coloring.is_some() {
            ui.weak("Reading…");
        }
    }

    fn menu(&self, ui: &mut Ui, viewer: &Viewer, layer: usize) -> Option<(String, Choice)> {
        let choices =
            self.choices(&viewer.layers()[layer].description, viewer.point_heights(layer));
        let is_empty = choices.is_empty();
        let mut clicked = None;
        for (label, choice) in choices {
            if ui.selectable_label(self.chosen.as_ref() == Some(&label), &label).clicked() {
                clicked = Some((label, choice));
            }
        }
        if self.search.is_some() {
            ui.weak("Looking for fields…");
        } else if is_empty {
            ui.weak("Nothing on screen has attributes");
        }
        clicked
    }

    /// What is special to points, then the declared fields, then any others.
    fn choices(&self, about: &Description, heights: Option<[f64; 2]>) -> Vec<(String, Choice)> {
        let declared = || about.fields.iter().map(|field| &field.name);
        let others = self.found.iter().filter(|name| !declared().any(|other| other == *name));
        let mut names: Vec<&String> = declared().chain(others).take(MAX_FIELDS).collect();
        let mut choices = Vec::new();
        if let Some(range) = heights {
            let called = |word: &str| names.iter().position(|it| it.eq_ignore_ascii_case(word));
            let class = CLASS_FIELDS.into_iter().find_map(called).map(|at| names[at].clone());
            let intensity = called("intensity").map(|at| names.remove(at).clone());
            choices.push(("Point height".to_owned(), Choice::Height(range)));
            choices.extend(intensity.map(|name| ("Intensity".to_owned(), Choice::Field(name))));
            choices.extend(class.map(|name| ("LAS class".to_owned(), Choice::Class(name))));
        }
        let field =
            |name: &String| (format::field(&about.fields, name), Choice::Field(name.clone()));
        choices.extend(names.into_iter().map(field));
        choices
    }
}

fn field_names(contents: &[Attributes]) -> BTreeSet<String> {
    let mut names = BTreeSet::new();
    for content in contents {
        let features = content.features(&mut Load::default());
        let columns = features.tables.iter().flat_map(|table| &table.columns);
        let scalars = columns.filter(|column| !matches!(column.values, Values::Vectors { .. }));
        let room = MAX_FIELDS.saturating_sub(names.len());
        names.extend(scalars.take(room).map(|column| column.name.clone()));
    }
    names
}

/// The points are measured because their bounds can be many times as tall as they are.
fn heights(contents: &[Attributes], frame: Frame) -> Tally {
    let height =
        |at: DVec3| if frame == Frame::Ecef { Geodetic::from_ecef(at).height } else { at.z };
    let mut tally = Tally::default();
    for content in contents {
        for column in content.points("POSITION_ABSOLUTE", None, &mut Load::default()).iter() {
            let Values::Vectors { width: 3, numbers } = &column.values else { continue };
            let points = numbers.chunks_exact(3).step_by(1 + numbers.len() / 3 / POINTS_MEASURED);
            // A feature that is not a point has zeros.
            let points = points.map(DVec3::from_slice).filter(|at| *at != DVec3::ZERO);
            tally.add(&Values::Numbers(points.map(height).collect()));
        }
    }
    tally
}

fn tally(contents: &[Attributes], name: &str) -> Tally {
    let mut tally = Tally::default();
    for content in contents {
        let features = content.features(&mut Load::default());
        features.tables.iter().filter_map(|table| table.column(name)).for_each(|it| tally.add(it));
    }
    tally
}
