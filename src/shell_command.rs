//! A view as the `tilescope render` command that draws it.

use glam::UVec2;
use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};

use crate::geo::Projection;
use crate::saved::{Geoid, SavedLayer, SavedProjection, SceneFile, UnknownKeys, Versioned, View};
use crate::scene::DEFAULT_MAX_ERROR;
use crate::source::Source;
use crate::viewer::Options;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shell {
    Posix,
    PowerShell,
}

/// The words of the command, from `tilescope` on. Local sources must have absolute paths.
pub fn render_arguments(
    mut scene: SceneFile,
    options: &Options,
    size: UVec2,
    shell: Shell,
) -> Result<Vec<String>, String> {
    let mut words = vec!["tilescope".to_owned(), "render".to_owned()];
    let mut flags = vec![("--size", format!("{}x{}", size.x, size.y))];
    let sources: Option<Vec<String>> = scene.layers.iter().map(plain_source).collect();
    match sources.zip(plain_flags(&scene)) {
        Some((sources, view)) => {
            words.extend(sources);
            flags.extend(view);
        }
        None => {
            (scene.bookmarks, scene.unknown) = (Vec::new(), UnknownKeys::new());
            let json = scene.to_json().map_err(|why| why.message)?.to_string();
            flags.push(("--scene", shell.json_argument(&json)));
        }
    }
    if options.memory != Options::default().memory {
        flags.push(("--memory", (options.memory >> 20).to_string()));
    }
    if options.look.pixel_ratio > 1.0 {
        flags.push(("--pixel-ratio", options.look.pixel_ratio.to_string()));
    }
    words.extend((!options.compact_photos).then(|| "--exact-textures".into()));
    flags.push(("-o", "view.png".into()));
    words.extend(flags.into_iter().flat_map(|(flag, value)| [flag.to_owned(), value]));
    Ok(words)
}

/// The layer as a SOURCE, if that says all about it and is safe to paste.
fn plain_source(layer: &SavedLayer) -> Option<String> {
    let (origin, unknown) = (layer.origin, layer.unknown.clone());
    let is_plain =
        *layer == SavedLayer { origin, unknown, ..SavedLayer::named(layer.source.clone()) };
    let Source::Path(path) = &layer.source else { return None };
    let text = path.to_str().map(|_| layer.source.to_string())?;
    let is_awkward = text.starts_with('-')
        || text.ends_with('\\')
        || text.contains(|character: char| character.is_control() || character == '"');
    (is_plain && !is_awkward).then_some(text)
}

/// The view as flags, if there are flags for all of it.
fn plain_flags(scene: &SceneFile) -> Option<Vec<(&'static str, String)>> {
    let View {
        max_error,
        background,
        point_size,
        tint,
        wireframe,
        volumes,
        section,
        geoid,
        sun,
        ambient_occlusion,
        edges,
        unknown: _,
    } = &scene.view;
    if *tint != Default::default() || *wireframe || *volumes || section.is_some() {
        return None;
    }
    let camera = scene.camera.as_ref()?;
    let vector = |[x, y, z]: [f64; 3]| format!("{x},{y},{z}");
    let unless =
        |number: Option<f64>, usual| number.filter(|it| *it != usual).map(|it| it.to_string());
    let on_or_off = |is_on| if is_on { "on" } else { "off" }.to_owned();
    let flags = [
        ("--eye", Some(vector(camera.eye))),
        ("--target", Some(vector(camera.target))),
        ("--up", camera.up.map(vector)),
        ("--fov", unless(camera.fov, Projection::DEFAULT_FOV_DEGREES)),
        (
            "--projection",
            (camera.projection == SavedProjection::Orthographic).then(|| "orthographic".into()),
        ),
        ("--max-error", unless(*max_error, DEFAULT_MAX_ERROR)),
        ("--point-size", point_size.map(|size| size.to_string())),
        ("--background", background.clone()),
        ("--sun", sun.clone()),
        ("--ambient-occlusion", ambient_occlusion.map(on_or_off)),
        ("--edges", edges.map(on_or_off)),
        ("--geoid", (*geoid == Geoid::None).then(|| "none".into())),
    ];
    Some(flags.into_iter().filter_map(|(flag, value)| Some((flag, value?))).collect())
}

impl Shell {
    pub const NATIVE: Self = if cfg!(windows) { Self::PowerShell } else { Self::Posix };

    /// The JSON, percent-encoded if the shell would damage it.
    fn json_argument(self, json: &str) -> String {
        // PowerShell before 7.3 drops the double quotes within an argument.
        const ENCODED: &AsciiSet = &CONTROLS.add(b'{').add(b'"').add(b' ').add(b'%').add(b'\\');
        if self == Self::PowerShell || json.contains(char::is_control) {
            utf8_percent_encode(json, ENCODED).to_string()
        } else {
            json.to_owned()
        }
    }

    pub fn join(self, words: &[String]) -> Result<String, String> {
        // Linux limits an argument to 128 KiB, and Windows a command to 32,767 characters.
        let (line, max_bytes) = match self {
            Self::Posix => {
                let joined = shlex::try_join(words.iter().map(String::as_str));
                (joined.map_err(|why| why.to_string())?, 130_000)
            }
            Self::PowerShell => {
                let quoted: Vec<_> = words.iter().map(|word| powershell_word(word)).collect();
                (quoted.join(" "), 32_000)
            }
        };
        if line.len() > max_bytes {
            return Err("it is too long for a shell. Save the scene, and render that file".into());
        }
        Ok(line)
    }
}

fn powershell_word(word: &str) -> String {
    let is_name = word.trim_start_matches('-').starts_with(|first: char| first.is_alphabetic())
        && word.chars().all(|character| character.is_ascii_alphabetic() || character == '-');
    if is_name {
        return word.to_owned();
    }
    let mut quoted = String::from('\'');
    for character in word.chars() {
        // Curly quotes end a string just as the straight one does.
        let is_quote = matches!(character, '\'' | '\u{2018}'..='\u{201b}');
        quoted.extend(std::iter::repeat_n(character, 1 + usize::from(is_quote)));
    }
    quoted + "'"
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::saved::Viewpoint;
    use crate::saved::testing::scene_of;

    #[test]
    fn no_secret_is_copied() {
        let source =
            Source::Path("https://me:secret@example.com/a.json?token=secret#secret".into());
        let mut scene = scene_of(&[source]);
        let command = |scene: &SceneFile| {
            render_arguments(scene.clone(), &Options::default(), UVec2::ONE, Shell::Posix)
                .unwrap()
                .join(" ")
        };
        let inline = command(&scene);
        scene.camera = Some(Viewpoint::default());
        let plain = command(&scene);
        assert!(inline.contains("--scene") && !plain.contains("--scene"));
        for text in [inline, plain] {
            assert!(
                text.contains("https://example.com/a.json") && !text.contains("secret"),
                "{text}"
            );
        }
    }

    #[test]
    fn powershell_is_given_no_double_quote_and_no_open_string() {
        let words = ["render", "--eye", "-1,2", "it's ’$x"].map(String::from);
        assert_eq!(Shell::PowerShell.join(&words).unwrap(), "render --eye '-1,2' 'it''s ’’$x'");
        let scene = scene_of(&[Source::Path("-a \"100%\" 高".into())]);
        let words =
            render_arguments(scene.clone(), &Options::default(), UVec2::ONE, Shell::PowerShell)
                .unwrap();
        assert!(!words.concat().contains(['"', ' ']));
        let inline = &words[1 + words.iter().position(|word| word == "--scene").unwrap()];
        assert_eq!(SceneFile::inline(inline).unwrap().layers[0].source, scene.layers[0].source);
    }
}
