//! Pictures as SVG.

use std::f64::consts::{PI, TAU};

use indexmap::IndexSet;

use super::layout;
use super::text::printable;
use crate::eval::{Arc, Bracket, Drawn, Picture};
use crate::groups::Bond;

/// Okabe and Ito's palette, which most colour-blind readers can tell apart.
const COLOURS: [&str; 7] = [
    "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000",
];
/// The size of the text in pixels. All other sizes follow from it.
const FONT: f64 = 16.0;

type Point = (f64, f64);
type Letters = [Drawn];

/// Elements, and the box that holds them.
#[derive(Default)]
struct Canvas {
    body: String,
    corners: [Point; 2],
}

/// A picture as a whole SVG document.
pub fn render(picture: &Picture) -> String {
    let mut canvas = Canvas::default();
    let title = match picture {
        Picture::Graph { vertices, edges } => {
            canvas.graph(vertices, &layout::on_circle(vertices.len()), edges, &[]);
            "A graph, in which an edge joins two vertices that commute"
        }
        Picture::Diagram {
            vertices,
            edges,
            bonds,
        } => {
            let points = layout::as_forest(vertices.len(), edges)
                .unwrap_or_else(|| layout::on_circle(vertices.len()));
            canvas.graph(vertices, &points, edges, bonds);
            "A Coxeter diagram: vertices without an edge commute, and an edge \
                without a number has order 3"
        }
        Picture::Automaton {
            states,
            start,
            finals,
            transitions,
        } => {
            canvas.multigraph(states, transitions, Some(*start), finals);
            "An automaton: an arrow from nowhere marks the start, and a double circle a final state"
        }
        Picture::GraphOfGroups { vertices, edges } => {
            canvas.multigraph(vertices, edges, None, &[]);
            "A graph of groups: a vertex lists its generators, and an edge the words that it matches"
        }
        Picture::Dependence { letters, arrows } => {
            canvas.dependence(letters, arrows);
            "A dependence graph, in which an arrow leads to a letter that must come later"
        }
        Picture::Cancellation {
            letters,
            pairs,
            brackets,
            caption,
        } => {
            canvas.cancellation(letters, pairs, brackets, caption);
            "A cancellation diagram, read clockwise from the top"
        }
    };
    let [(left, top), (right, bottom)] = canvas.corners;
    let x = left - FONT;
    let y = top - FONT;
    let width = right - left + 2.0 * FONT;
    let height = bottom - top + 2.0 * FONT;
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"{x:.0} {y:.0} {width:.0} {height:.0}\" width=\"{width:.0}\" height=\"{height:.0}\" \
         font-family=\"serif\" font-size=\"{FONT}\" text-anchor=\"middle\">\n<title>{title}</title>\n\
         <marker id=\"tip\" viewBox=\"0 0 8 8\" refX=\"8\" refY=\"4\" markerWidth=\"6\" markerHeight=\"6\" orient=\"auto\">\
         <path d=\"M0 0L8 4L0 8z\" fill=\"#555\"/></marker>\n\
         <rect x=\"{x:.0}\" y=\"{y:.0}\" width=\"{width:.0}\" height=\"{height:.0}\" \
             fill=\"white\"/>\n{}</svg>\n",
        canvas.body
    )
}

fn escaped(text: &str) -> String {
    printable(text)
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
}

/// Clockwise from the top.
fn polar(radius: f64, angle: f64) -> Point {
    (radius * angle.sin(), -radius * angle.cos())
}

fn at((x, y): Point) -> String {
    format!("{x:.1} {y:.1}")
}

/// An estimate of half a text's width.
fn reach(text: &str) -> f64 {
    0.31 * FONT * text.chars().count() as f64
}

/// The radius of a disc that holds any of these names.
fn disc_radius<'a>(names: impl Iterator<Item = &'a String>) -> f64 {
    names.map(|name| reach(name)).fold(0.0, f64::max) + 0.8 * FONT
}

/// The generators in alphabetical order, which gives each its row and its colour.
fn generators(letters: &Letters) -> IndexSet<&String> {
    let mut names: IndexSet<&String> = letters.iter().map(|letter| &letter.name).collect();
    names.sort();
    names
}

fn colour(generators: &IndexSet<&String>, name: &String) -> &'static str {
    COLOURS[generators.get_index_of(name).unwrap_or(0) % COLOURS.len()]
}

impl Canvas {
    fn include(&mut self, (x, y): Point, across: f64, down: f64) {
        let [(left, top), (right, bottom)] = self.corners;
        self.corners = [
            (left.min(x - across), top.min(y - down)),
            (right.max(x + across), bottom.max(y + down)),
        ];
    }

    fn text(&mut self, (x, y): Point, text: &str, inverted: bool, colour: &str) {
        self.include((x, y), reach(text) + FONT / 2.0, FONT / 2.0);
        let raised = if inverted {
            "<tspan dy=\"-6\" font-size=\"10\">−1</tspan>"
        } else {
            ""
        };
        self.body += &format!(
            "<text x=\"{x:.1}\" y=\"{:.1}\" fill=\"{colour}\">{}{raised}</text>\n",
            y + 0.3 * FONT,
            escaped(text)
        );
    }

    fn path(&mut self, path: &str, colour: &str, more: &str) {
        self.body += &format!(
            "<path d=\"{path}\" fill=\"none\" stroke=\"{colour}\" stroke-width=\"1.5\"{more}/>\n"
        );
    }

    fn disc(&mut self, centre: Point, radius: f64, (name, inverted): (&str, bool), colour: &str) {
        self.include(centre, radius, radius);
        self.body += &format!(
            "<circle cx=\"{:.1}\" cy=\"{:.1}\" r=\"{radius:.1}\" fill=\"white\" \
                stroke=\"{colour}\" stroke-width=\"1.5\"/>\n",
            centre.0, centre.1
        );
        self.text(centre, name, inverted, "black");
    }

    /// The points are in units of a disc's radius. An edge with a bond other than 3 shows it.
    fn graph(
        &mut self,
        vertices: &[String],
        points: &[Point],
        edges: &[(usize, usize)],
        bonds: &[Bond],
    ) {
        let size = disc_radius(vertices.iter());
        let position = |v: usize| (size * points[v].0, size * points[v].1);
        for &(a, b) in edges {
            self.path(
                &format!("M{}L{}", at(position(a)), at(position(b))),
                "#555",
                "",
            );
        }
        for (&(a, b), bond) in edges
            .iter()
            .zip(bonds)
            .filter(|(_, bond)| **bond != Some(3))
        {
            let [from, to] = [a, b].map(position);
            let (across, down) = (to.0 - from.0, to.1 - from.1);
            // Beside the edge, and off its middle so that the numbers of crossing edges stay apart.
            let aside = 0.7 * FONT * across.signum() / across.hypot(down);
            let share = if edges.len() > vertices.len() {
                0.35
            } else {
                0.5
            };
            let point = (
                from.0 + share * across + aside * down,
                from.1 + share * down - aside * across,
            );
            self.text(
                point,
                &bond.map_or("∞".into(), |order| order.to_string()),
                false,
                COLOURS[1],
            );
        }
        for (v, name) in vertices.iter().enumerate() {
            self.disc(position(v), size, (name, false), COLOURS[0]);
        }
    }

    /// The vertices lie along their tree, or else on a circle. Edges between two vertices bend apart, and loops stand on the outside.
    fn multigraph(
        &mut self,
        vertices: &[String],
        arcs: &[Arc],
        start: Option<usize>,
        finals: &[usize],
    ) {
        let size = disc_radius(vertices.iter());
        let sorted = |arc: &Arc| (arc.ends[0].min(arc.ends[1]), arc.ends[0].max(arc.ends[1]));
        let edges = Vec::from_iter(IndexSet::<_>::from_iter(
            arcs.iter().map(sorted).filter(|(a, b)| a != b),
        ));
        let on_path = layout::as_forest(vertices.len(), &edges)
            .filter(|points| points.iter().all(|point| point.1 == 0.0));
        let widest = arcs.iter().map(|arc| reach(&arc.label)).fold(0.0, f64::max);
        let unit = (size + widest + 1.5 * FONT) / 2.0;
        let is_path = on_path.is_some();
        let points = on_path.unwrap_or_else(|| layout::on_circle(vertices.len()));
        let position = |v: usize| (unit * points[v].0, unit * points[v].1);
        let moved = |(x, y): Point, distance: f64, angle: f64| {
            (x + polar(distance, angle).0, y + polar(distance, angle).1)
        };
        let towards = |from: Point, to: Point| (to.0 - from.0).atan2(from.1 - to.1);
        let outwards = |v: usize| {
            if is_path {
                0.0
            } else {
                towards((0.0, 0.0), position(v))
            }
        };
        let tip = " marker-end=\"url(#tip)\"";
        for (i, arc) in arcs.iter().enumerate() {
            let parallel = |some: &[Arc]| {
                some.iter()
                    .filter(|other| sorted(other) == sorted(arc))
                    .count() as f64
            };
            let [from, to] = arc.ends.map(position);
            let (path, middle, side) = if arc.ends[0] == arc.ends[1] {
                let earlier = parallel(&arcs[..i]);
                let angle = outwards(arc.ends[0]) + PI * (earlier % 2.0);
                let height = size + FONT * (3.5 + 4.0 * (earlier / 2.0).floor());
                let [a, b, c, d] = [(size, -0.4), (height, -0.5), (height, 0.5), (size, 0.4)]
                    .map(|(distance, turn)| at(moved(from, distance, angle + turn)));
                (
                    format!("M{a}C{b} {c} {d}"),
                    moved(from, 0.23 * size + 0.66 * height, angle),
                    angle,
                )
            } else {
                let (first, second) = sorted(arc);
                let bend = 3.0 * FONT * (2.0 * parallel(&arcs[..i]) + 1.0 - parallel(arcs));
                let side = towards(position(first), position(second)) - PI / 2.0;
                // Off the middle, so that the labels of crossing edges stay apart.
                let share = if edges.len() > vertices.len() {
                    0.4
                } else {
                    0.5
                };
                let control = moved(
                    (
                        from.0 + share * (to.0 - from.0),
                        from.1 + share * (to.1 - from.1),
                    ),
                    bend,
                    side,
                );
                let [a, b] = [from, to].map(|end| at(moved(end, size, towards(end, control))));
                (
                    format!("M{a}Q{} {b}", at(control)),
                    moved(control, -bend / 2.0, side),
                    if bend < 0.0 { side + PI } else { side },
                )
            };
            self.path(&path, "#555", if arc.is_directed { tip } else { "" });
            let (x, y) = moved(middle, 0.8 * FONT, side);
            self.text(
                (x + reach(&arc.label) * side.sin(), y),
                &arc.label,
                false,
                COLOURS[1],
            );
        }
        if let Some(start) = start {
            let angle = if is_path && points[start].0 > 0.0 {
                PI
            } else {
                outwards(start) - PI / 2.0
            };
            let [far, near] =
                [size + 2.0 * FONT, size].map(|distance| moved(position(start), distance, angle));
            self.include(far, 0.0, 0.0);
            self.path(&format!("M{}L{}", at(far), at(near)), "#555", tip);
        }
        for (v, name) in vertices.iter().enumerate() {
            if finals.contains(&v) {
                self.disc(position(v), size, ("", false), COLOURS[0]);
            }
            self.disc(
                position(v),
                size - if finals.contains(&v) { 3.5 } else { 0.0 },
                (name, false),
                COLOURS[0],
            );
        }
    }

    /// Each generator has a row, and each letter stands as far left as the arrows allow.
    fn dependence(&mut self, letters: &Letters, arrows: &[(usize, usize)]) {
        let rows = generators(letters);
        let size = disc_radius(rows.iter().copied());
        let mut columns = vec![0; letters.len()];
        for &(from, to) in arrows {
            columns[to] = columns[to].max(columns[from] + 1);
        }
        let position = |i: usize| {
            (
                4.0 * size * f64::from(columns[i]),
                3.2 * size * rows.get_index_of(&letters[i].name).unwrap_or(0) as f64,
            )
        };
        for &(from, to) in arrows {
            let a = position(from);
            let b = position(to);
            // An arrow bends as little as it must to miss the letters on its way.
            let length = (b.0 - a.0).hypot(b.1 - a.1);
            let bent = |bend: f64| {
                (
                    (a.0 + b.0) / 2.0 + bend * (b.1 - a.1) / length,
                    (a.1 + b.1) / 2.0 - bend * (b.0 - a.0) / length,
                )
            };
            let between = || {
                (0..letters.len()).filter(|&i| {
                    i != from && i != to && (columns[from]..=columns[to]).contains(&columns[i])
                })
            };
            let is_clear = |control: &Point| {
                let along = |t: f64, a: f64, control: f64, b: f64| {
                    (1.0 - t) * (1.0 - t) * a + 2.0 * t * (1.0 - t) * control + t * t * b
                };
                let mut curve = (0..=40)
                    .map(|k| f64::from(k) / 40.0)
                    .map(|t| (along(t, a.0, control.0, b.0), along(t, a.1, control.1, b.1)));
                curve.all(|(x, y)| {
                    between()
                        .map(position)
                        .all(|other| (other.0 - x).hypot(other.1 - y) > 1.2 * size)
                })
            };
            let bends = [0.0, 1.5, -1.5, 3.0, -3.0, 5.0, -5.0].map(|bend| bent(bend * size));
            let control = bends.into_iter().find(is_clear).unwrap_or(bends[0]);
            self.include(control, 0.0, 0.0);
            let on_rim = |(x, y): Point| {
                let scale = size / (control.0 - x).hypot(control.1 - y);
                (x + scale * (control.0 - x), y + scale * (control.1 - y))
            };
            self.path(
                &format!("M{}Q{} {}", at(on_rim(a)), at(control), at(on_rim(b))),
                "#555",
                " marker-end=\"url(#tip)\"",
            );
        }
        for (i, Drawn { name, inverted }) in letters.iter().enumerate() {
            self.disc(position(i), size, (name, *inverted), colour(&rows, name));
        }
        if letters.is_empty() {
            self.text((0.0, 0.0), "1", false, "black");
        }
    }

    fn cancellation(
        &mut self,
        letters: &Letters,
        pairs: &[(usize, usize)],
        brackets: &[Bracket],
        caption: &[String; 2],
    ) {
        let names = generators(letters);
        let size = disc_radius(names.iter().copied());
        let slots = letters.len() as f64 + 1.0;
        let radius = (slots * size / 3.4).max(7.0 * FONT);
        let angle = |position: f64| TAU * (position + 1.0) / slots;
        self.body += &format!("<circle r=\"{radius:.1}\" fill=\"none\" stroke=\"#ccc\"/>\n");
        self.include((0.0, 0.0), radius, radius);
        self.path(
            &format!("M{}l10 5l-10 5", at((-5.0, -radius - 5.0))),
            "#555",
            "",
        );
        for &(i, j) in pairs {
            // A geodesic of the Poincaré disc. Two of them cross only if their ends alternate.
            let from = angle(i as f64);
            let to = angle(j as f64);
            let curve = (radius * ((to - from) / 2.0).tan().abs()).min(1e6);
            let path = format!(
                "M{}A{curve:.1} {curve:.1} 0 0 {} {}",
                at(polar(radius, from)),
                u8::from(to - from > PI),
                at(polar(radius, to))
            );
            self.path(&path, colour(&names, &letters[i].name), "");
        }
        for (i, Drawn { name, inverted }) in letters.iter().enumerate() {
            self.text(
                polar(radius + size, angle(i as f64)),
                name,
                *inverted,
                colour(&names, name),
            );
        }
        let outer = radius + 2.0 * size + 4.0;
        for Bracket { letters, label } in brackets {
            let from = angle(letters.start as f64 - 0.4);
            let to = angle(letters.end as f64 - 0.6);
            let [start, end] =
                [from, to].map(|angle| [outer - 6.0, outer].map(|radius| at(polar(radius, angle))));
            self.path(
                &format!(
                    "M{}L{}A{outer:.1} {outer:.1} 0 {} 1 {}L{}",
                    start[0],
                    start[1],
                    u8::from(to - from > PI),
                    end[1],
                    end[0]
                ),
                "#555",
                "",
            );
            self.include((0.0, 0.0), outer, outer);
            let (x, y) = polar(outer + FONT, (from + to) / 2.0);
            self.text(
                (x + reach(label) * ((from + to) / 2.0).sin(), y),
                label,
                false,
                "black",
            );
        }
        for line in caption.iter().filter(|line| !line.is_empty()) {
            self.text((0.0, self.corners[1].1 + 1.2 * FONT), line, false, "black");
        }
    }
}
