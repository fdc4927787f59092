//! Arithmetic on numbers and vectors, shared by evaluation over rows and over columns.

/// The widths that a function takes; a number has width 1.
#[derive(Clone, Copy, Debug)]
pub enum Widths {
    Alike,
    /// Alike, or numbers from this argument on.
    NumbersFrom(usize),
    /// Alike, or a number on either side.
    Scaled,
}

#[derive(Clone, Copy, Debug)]
pub enum Math {
    /// Component by component. Arguments that are not there are 0.
    Each(Widths, fn(f64, f64, f64) -> f64),
    /// A number from one or two arguments of the same width.
    Measure(fn(&[f64], &[f64]) -> f64),
    Normalize,
    Cross,
    /// A vector of this width.
    Construct(usize),
    Rgb,
    Hsl,
}

impl Math {
    /// The width of the result, if arguments of these widths are allowed.
    pub fn width(self, widths: &[usize]) -> Option<usize> {
        let first = *widths.first()?;
        let all = |width: usize| widths.iter().all(|it| *it == width);
        match self {
            Self::Each(..) | Self::Normalize if all(first) => Some(first),
            Self::Each(Widths::NumbersFrom(from), _) => {
                let wanted = |index| if index < from { first } else { 1 };
                widths.iter().enumerate().all(|(index, it)| *it == wanted(index)).then_some(first)
            }
            Self::Each(Widths::Scaled, _) if widths.contains(&1) => widths.iter().copied().max(),
            Self::Each(..) | Self::Normalize => None,
            Self::Measure(_) => all(first).then_some(1),
            Self::Cross => all(3).then_some(3),
            Self::Construct(width) if widths.len() == 1 => {
                (first == 1 || first >= width).then_some(width)
            }
            Self::Construct(width) => (widths.iter().sum::<usize>() == width).then_some(width),
            Self::Rgb | Self::Hsl => all(1).then_some(4),
        }
    }

    /// Fills `out`. Its width and those of the arguments are as `width` allows.
    pub fn apply(self, arguments: &[&[f64]], out: &mut [f64]) {
        let argument = |index: usize| arguments.get(index).copied().unwrap_or(&[]);
        // A number stands for every component.
        let part = |index: usize, component: usize| {
            argument(index).get(component).or(argument(index).first()).copied().unwrap_or(0.0)
        };
        let alpha = || argument(3).first().copied().unwrap_or(1.0);
        match self {
            Self::Each(_, each) => fill(out, |at| each(part(0, at), part(1, at), part(2, at))),
            Self::Measure(measure) => out.fill(measure(argument(0), argument(1))),
            Self::Normalize if out.len() == 1 => out.fill(1.0),
            Self::Normalize => {
                let length = length(argument(0), &[]);
                fill(out, |at| part(0, at) / length);
            }
            Self::Cross => fill(out, |at| {
                let (next, last) = ((at + 1) % 3, (at + 2) % 3);
                part(0, next) * part(1, last) - part(0, last) * part(1, next)
            }),
            Self::Construct(_) => {
                let parts = arguments.iter().copied().flatten().cycle();
                out.iter_mut().zip(parts).for_each(|(out, part)| *out = *part);
            }
            Self::Rgb => fill(out, |at| if at < 3 { part(at, 0) / 255.0 } else { alpha() }),
            Self::Hsl => {
                let hsl = [part(0, 0), part(1, 0), part(2, 0)];
                fill(out, |at| if at < 3 { channel_from_hsl(hsl, at) } else { alpha() });
            }
        }
    }
}

fn fill(out: &mut [f64], component: impl Fn(usize) -> f64) {
    out.iter_mut().enumerate().for_each(|(at, out)| *out = component(at));
}

fn channel_from_hsl([hue, saturation, lightness]: [f64; 3], channel: usize) -> f64 {
    let sector = (12.0 * hue - 4.0 * channel as f64).rem_euclid(12.0);
    let amplitude = saturation * lightness.min(1.0 - lightness);
    lightness - amplitude * (sector - 3.0).min(9.0 - sector).clamp(-1.0, 1.0)
}

fn dot(left: &[f64], right: &[f64]) -> f64 {
    left.iter().zip(right).map(|(left, right)| left * right).sum()
}

fn length(vector: &[f64], _: &[f64]) -> f64 {
    if let [number] = vector { *number } else { dot(vector, vector).sqrt() }
}

fn distance(from: &[f64], to: &[f64]) -> f64 {
    from.iter().zip(to).map(|(from, to)| (from - to) * (from - to)).sum::<f64>().sqrt()
}

/// Unlike `f64::min`, this and `greatest` pass NaN on.
fn least(x: f64, y: f64) -> f64 {
    if x < y || x.is_nan() { x } else { y }
}

fn greatest(x: f64, y: f64) -> f64 {
    if x > y || x.is_nan() { x } else { y }
}

/// Halves go up, as in JavaScript.
fn round(x: f64) -> f64 {
    if x - x.floor() >= 0.5 { x.ceil() } else { x.floor() }
}

pub const fn alike(each: fn(f64, f64, f64) -> f64) -> Math {
    Math::Each(Widths::Alike, each)
}

/// Each with its name, and its least and greatest number of arguments.
pub const FUNCTIONS: &[(&str, [usize; 2], Math)] = &[
    ("abs", [1, 1], alike(|x, _, _| x.abs())),
    ("sqrt", [1, 1], alike(|x, _, _| x.sqrt())),
    ("cos", [1, 1], alike(|x, _, _| x.cos())),
    ("sin", [1, 1], alike(|x, _, _| x.sin())),
    ("tan", [1, 1], alike(|x, _, _| x.tan())),
    ("acos", [1, 1], alike(|x, _, _| x.acos())),
    ("asin", [1, 1], alike(|x, _, _| x.asin())),
    ("atan", [1, 1], alike(|x, _, _| x.atan())),
    ("atan2", [2, 2], alike(|y, x, _| y.atan2(x))),
    ("radians", [1, 1], alike(|x, _, _| x.to_radians())),
    ("degrees", [1, 1], alike(|x, _, _| x.to_degrees())),
    ("sign", [1, 1], alike(|x, _, _| if x == 0.0 { x } else { x.signum() })),
    ("floor", [1, 1], alike(|x, _, _| x.floor())),
    ("ceil", [1, 1], alike(|x, _, _| x.ceil())),
    ("round", [1, 1], alike(|x, _, _| round(x))),
    ("exp", [1, 1], alike(|x, _, _| x.exp())),
    ("log", [1, 1], alike(|x, _, _| x.ln())),
    ("exp2", [1, 1], alike(|x, _, _| x.exp2())),
    ("log2", [1, 1], alike(|x, _, _| x.log2())),
    ("fract", [1, 1], alike(|x, _, _| x - x.floor())),
    ("pow", [2, 2], alike(|x, y, _| x.powf(y))),
    ("min", [2, 2], Math::Each(Widths::NumbersFrom(1), |x, y, _| least(x, y))),
    ("max", [2, 2], Math::Each(Widths::NumbersFrom(1), |x, y, _| greatest(x, y))),
    ("clamp", [3, 3], Math::Each(Widths::NumbersFrom(1), |x, lo, hi| least(greatest(x, lo), hi))),
    ("mix", [3, 3], Math::Each(Widths::NumbersFrom(2), |x, y, a| x * (1.0 - a) + y * a)),
    ("length", [1, 1], Math::Measure(length)),
    ("distance", [2, 2], Math::Measure(distance)),
    ("dot", [2, 2], Math::Measure(dot)),
    ("normalize", [1, 1], Math::Normalize),
    ("cross", [2, 2], Math::Cross),
    ("vec2", [1, 2], Math::Construct(2)),
    ("vec3", [1, 3], Math::Construct(3)),
    ("vec4", [1, 4], Math::Construct(4)),
    ("rgb", [3, 3], Math::Rgb),
    ("rgba", [4, 4], Math::Rgb),
    ("hsl", [3, 3], Math::Hsl),
    ("hsla", [4, 4], Math::Hsl),
];
