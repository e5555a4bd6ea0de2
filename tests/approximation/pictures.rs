//! Laws and known values of pictures.

use std::f64::consts::PI;

use implicitize::plot::{self, Coloring, PlotOptions};
use implicitize::{Approximation, ErrorKind, Model, Options, Parametrization};

const FOLIUM: &str = "3*t^2/(t^3+1), 3*t/(t^3+1)";
const SPHERE: &str = "cos(s)*cos(t), sin(s)*cos(t), sin(t)";

fn shape(formulas: &str) -> Parametrization {
    formulas.parse().unwrap()
}

fn model(name: &str, tolerance: f64) -> Approximation {
    Model::read(format!(
        "{}/datasets/models/{name}",
        env!("CARGO_MANIFEST_DIR")
    ))
    .unwrap()
    .approximate(tolerance)
    .unwrap()
}

/// The lines and the dots of a class, in pixels. The text must be well-formed.
fn marks(svg: &str, class: &str) -> Vec<Vec<[f64; 2]>> {
    let document = roxmltree::Document::parse(svg).unwrap();
    let line = |text: &str| {
        let numbers: Vec<f64> = text
            .split(' ')
            .map(|number| number.parse().unwrap())
            .collect();
        numbers.chunks(2).map(|pair| [pair[0], pair[1]]).collect()
    };
    let of_node = |node: roxmltree::Node<'_, '_>| match node.attribute("d") {
        Some(data) => data.split('M').skip(1).map(line).collect(),
        None => vec![vec![
            ["cx", "cy"].map(|name| node.attribute(name).unwrap().parse().unwrap()),
        ]],
    };
    document
        .descendants()
        .filter(|node| node.attribute("class") == Some(class))
        .flat_map(of_node)
        .collect()
}

/// The lines and the dots of a class in the square from -3 to 3, and the width of a pixel there.
fn drawn(formulas: &str, class: &str) -> (Vec<Vec<[f64; 2]>>, f64) {
    let picture = plot::curve(
        &shape(formulas),
        &PlotOptions::new().view([-3.0, 3.0], [-3.0, 3.0]),
    )
    .unwrap();
    assert_eq!(picture.warnings, [""; 0]);
    let document = roxmltree::Document::parse(&picture.content).unwrap();
    let frame = document
        .descendants()
        .find(|node| node.has_tag_name("rect"))
        .unwrap();
    let [x, y, width, height] =
        ["x", "y", "width", "height"].map(|a| frame.attribute(a).unwrap().parse::<f64>().unwrap());
    let point = |p: &[f64; 2]| {
        [
            6.0 * (p[0] - x) / width - 3.0,
            3.0 - 6.0 * (p[1] - y) / height,
        ]
    };
    (
        marks(&picture.content, class)
            .iter()
            .map(|line| line.iter().map(point).collect())
            .collect(),
        6.0 / width,
    )
}

fn length(lines: &[Vec<[f64; 2]>]) -> f64 {
    lines
        .iter()
        .flat_map(|line| line.windows(2))
        .map(|p| (p[0][0] - p[1][0]).hypot(p[0][1] - p[1][1]))
        .sum()
}

fn pixels(png: &[u8]) -> Vec<[u8; 4]> {
    let mut reader = png::Decoder::new(std::io::Cursor::new(png))
        .read_info()
        .unwrap();
    let mut data = vec![0; reader.output_buffer_size().unwrap()];
    reader.next_frame(&mut data).unwrap();
    data.as_chunks().0.to_vec()
}

/// The share of the picture that is covered.
fn coverage(png: &[u8]) -> f64 {
    let pixels = pixels(png);
    pixels
        .iter()
        .map(|pixel| f64::from(pixel[3]) / 255.0)
        .sum::<f64>()
        / pixels.len() as f64
}

#[test]
fn both_drawings_of_a_circle_are_one_closed_line_on_it() {
    for formulas in [
        "2*cos(t), 2*sin(t)",
        "2*(1-t^2)/(1+t^2), 4*t/(1+t^2)",
        "2*cos(t/5 + 1), 2*sin(t/5 + 1)",
    ] {
        for class in ["curve", "zeros"] {
            let (lines, pixel) = drawn(formulas, class);
            assert_eq!(lines.len(), 1);
            assert!(
                lines[0]
                    .iter()
                    .all(|[x, y]| (x.hypot(*y) - 2.0).abs() < pixel / 50.0)
            );
            assert!((length(&lines) - 4.0 * PI).abs() < pixel, "{formulas}");
        }
    }
}

#[test]
fn a_pole_breaks_the_line() {
    let (lines, pixel) = drawn("t - 0.3, 1/(t - 0.3)", "curve");
    assert_eq!(lines.len(), 2);
    assert!(
        lines
            .iter()
            .flatten()
            .all(|[x, y]| (x * y - 1.0).abs() < pixel)
    );
}

#[test]
fn the_zero_set_shows_what_the_parameter_misses() {
    let [curve, zeros] = ["curve", "zeros"].map(|class| drawn("cosh(t), sinh(t)", class).0);
    assert!(curve.iter().flatten().all(|[x, _]| *x > 0.0));
    assert_eq!((curve.len(), zeros.len()), (1, 2));

    let (points, pixel) = drawn("t^2 + 1, t^3 + t", "isolated");
    assert_eq!(points.len(), 1);
    assert!(points[0][0][0].hypot(points[0][0][1]) < pixel / 50.0);
    for formulas in ["t^2, t^3", "t^2 - 1, t^3 - t", FOLIUM, "t, t^2"] {
        assert!(drawn(formulas, "isolated").0.is_empty(), "{formulas}");
    }
}

#[test]
fn the_fitted_view_holds_a_bounded_curve_whole_at_any_scale() {
    let draw = |formulas: &str| {
        marks(
            &plot::curve(&shape(formulas), &PlotOptions::new())
                .unwrap()
                .content,
            "curve",
        )
    };
    let unit = length(&draw("cos(t), sin(2*t)"));
    assert!(unit > 1500.0);
    for formulas in [
        "1e-9*cos(t), 1e-9*sin(2*t)",
        "1e9 + cos(t), sin(2*t) - 1e9",
        "1e30*cos(t), 1e30*sin(2*t)",
    ] {
        assert!((length(&draw(formulas)) - unit).abs() < 1.0, "{formulas}");
    }
}

#[test]
fn names_stay_text() {
    let name = "</text><script>&\u{0}";
    let mut support = shape(FOLIUM).support(&Options::new()).unwrap();
    support.variables[0] = name.into();
    let mut saved = serde_json::to_value(model("curves.svg", 0.1)).unwrap();
    saved["unit"] = name.into();
    let curves = plot::model_curves(&serde_json::from_value(saved).unwrap(), &PlotOptions::new());
    for picture in [plot::polygons(&support, &PlotOptions::new()), curves] {
        let svg = picture.unwrap().content;
        let document = roxmltree::Document::parse(&svg).unwrap();
        assert!(
            document
                .descendants()
                .all(|node| !node.has_tag_name("script"))
        );
        assert!(
            document
                .descendants()
                .filter_map(|node| node.text())
                .any(|text| text.contains("</text><script>&"))
        );
    }
}

#[test]
fn the_folium_has_a_triangle_with_one_inner_point() {
    let svg = plot::polygons(
        &shape(FOLIUM).support(&Options::new()).unwrap(),
        &PlotOptions::new(),
    )
    .unwrap()
    .content;
    assert_eq!(marks(&svg, "polygon").last().unwrap().len(), 4);
    assert!(svg.contains("zeros and poles: 5 points") && svg.contains("True: 3 monomials"));
}

#[test]
fn every_piece_of_a_model_of_curves_is_drawn() {
    let model = model("curves.svg", 0.01);
    let svg = plot::model_curves(&model, &PlotOptions::new())
        .unwrap()
        .content;
    assert_eq!(marks(&svg, "curve").len(), model.pieces().count());
    assert!(length(&marks(&svg, "zeros")) > length(&marks(&svg, "curve")));
}

#[test]
fn silhouettes_have_their_areas() {
    // The shape fills 0.9 of the side. The fit is made from samples, which may fall short by a hundredth.
    let disc = PI / 4.0 * 0.81;
    let torus = "(2 + cos(t))*cos(s), (2 + cos(t))*sin(s), sin(t)";
    for (formulas, eye, area) in [
        (SPHERE, [0.3, -1.0, 0.5], disc),
        (torus, [0.0, 0.0, 1.0], disc * 8.0 / 9.0),
        ("s, t, s*t", [0.0, 0.0, -1e-300], 0.81),
    ] {
        let picture = plot::surface(
            &shape(formulas),
            &PlotOptions::new().size(100, 100).eye(eye),
        )
        .unwrap();
        let found = coverage(&picture.content);
        assert!(
            (found / area - 1.0).abs() < 0.02,
            "{formulas}: {found} for {area}"
        );
    }
}

#[test]
fn a_sphere_has_a_soft_edge_and_is_lit_from_the_upper_left() {
    let options = PlotOptions::new().size(64, 64).coloring(Coloring::Plain);
    let pixels = pixels(&plot::surface(&shape(SPHERE), &options).unwrap().content);
    assert!(
        pixels
            .iter()
            .filter(|pixel| (1..255).contains(&pixel[3]))
            .count()
            > 100
    );
    assert!(pixels[20 * 64 + 20][2] > pixels[48 * 64 + 40][2] + 50);
}

#[test]
fn unbounded_surfaces_are_left_out_with_a_warning() {
    let options = PlotOptions::new().size(64, 64).coloring(Coloring::Degree);
    let picture = plot::model_surfaces(&model("analytic.step", 0.01), &options).unwrap();
    assert_eq!(
        picture.warnings,
        ["unbounded surfaces would hide the rest: 4 left out"]
    );
    assert!((0.01..0.8).contains(&coverage(&picture.content)));
    assert!(
        picture
            .legend
            .iter()
            .any(|(_, meaning)| meaning == "degree 2")
    );
}

#[test]
fn unbounded_surfaces_alone_are_clipped() {
    let mut saved = serde_json::to_value(model("analytic.step", 0.01)).unwrap();
    saved["shapes"]
        .as_array_mut()
        .unwrap()
        .retain(|shape| shape["pieces"][0]["domain"][1].is_null());
    let picture = plot::model_surfaces(
        &serde_json::from_value(saved).unwrap(),
        &PlotOptions::new().size(64, 64),
    );
    let picture = picture.unwrap();
    assert!(picture.warnings[0].contains("clipped"));
    assert!((0.01..0.8).contains(&coverage(&picture.content)));
}

#[test]
fn the_bytes_do_not_depend_on_the_threads() {
    let draw = |threads: usize| {
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap()
            .install(|| {
                let vase = plot::model_surfaces(
                    &model("vase.bpt", 0.01),
                    &PlotOptions::new().size(80, 60),
                );
                (
                    vase.unwrap(),
                    plot::curve(&shape(FOLIUM), &PlotOptions::new()).unwrap(),
                )
            })
    };
    assert_eq!(draw(1), draw(3));
}

#[test]
fn wrong_options_are_refused() {
    let new = PlotOptions::new;
    for (options, kind) in [
        (new().size(4097, 100), ErrorKind::Limit),
        (new().size(0, 100), ErrorKind::Input),
        (new().view([0.0, 0.0], [0.0, 1.0]), ErrorKind::Input),
        (new().view([1.0, 1.0 + 1e-15], [0.0, 1.0]), ErrorKind::Input),
        (new().domain(&[[0.0, f64::NAN]]), ErrorKind::Input),
        (new().domain(&[[0.0, 1.0]; 2]), ErrorKind::Input),
        (new().eye([0.0; 3]), ErrorKind::Input),
        (new().max_monomials(1), ErrorKind::Limit),
        (
            new().progress(|_| std::ops::ControlFlow::Break(())),
            ErrorKind::Cancelled,
        ),
    ] {
        assert_eq!(
            plot::curve(&shape(FOLIUM), &options).unwrap_err().kind(),
            kind
        );
    }
}

#[cfg(feature = "cli")]
#[test]
fn the_command_writes_a_whole_file_or_none() {
    let folder = tempfile::tempdir().unwrap();
    let run = |arguments: &[&str]| {
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_implicitize"));
        let output = command
            .current_dir(&folder)
            .args(["plot", "--output"])
            .args(arguments)
            .output()
            .unwrap();
        (
            output.status.code().unwrap(),
            String::from_utf8(output.stderr).unwrap(),
        )
    };
    let vase = concat!(env!("CARGO_MANIFEST_DIR"), "/datasets/models/vase.bpt");
    for (arguments, code, message) in [
        (&["a.png", FOLIUM][..], 2, "curves are drawn as .svg"),
        (&["a.svg", vase], 2, "surfaces are drawn as .png"),
        (&["a.jpg", FOLIUM], 2, "must end in"),
        (&["nowhere/a.svg", FOLIUM], 2, "folder does not exist"),
        (&["a.png", "missing.STEP"], 2, "cannot read missing.STEP"),
        (&["a.png", "--size", "5000", vase], 3, "limit of 4096"),
        (&["a.svg", "t", "t^2", "t^3"], 1, "3 in 1"),
        (&["a.svg", "--tolerance=0.1", FOLIUM], 2, "are for a model"),
        (
            &["a.png", "--max-degree=2", "s, t, s*t"],
            2,
            "with --domain",
        ),
        (
            &["a.png", "--max-degree=2", "--domain=0:1,0:1", SPHERE],
            1,
            "needs rational formulas",
        ),
        (
            &[
                "a.png",
                "--max-degree=1",
                "--max-pieces=2",
                "--domain=0:1,0:1",
                "s, t, s*t",
            ],
            3,
            "limit of 2",
        ),
        (
            &["a.png", "--max-monomials=9", SPHERE],
            2,
            "drawn from pieces",
        ),
        (
            &["a.svg", "--max-monomials=1", FOLIUM],
            3,
            "--max-monomials raises it",
        ),
        (
            &["a.png", "--constants=a", vase],
            2,
            "--constants is for formulas",
        ),
    ] {
        let (found, error) = run(arguments);
        assert!(
            found == code && error.contains(message),
            "{arguments:?}: {found} {error}"
        );
        assert_eq!(folder.path().read_dir().unwrap().count(), 0);
    }
    assert_eq!(
        run(&["a.SVG", "--view", "-2:2,-2:2", "-t", "t^2"]),
        (0, String::new())
    );
    let written = std::fs::read_to_string(folder.path().join("a.SVG")).unwrap();
    assert_eq!(marks(&written, "curve").len(), 1);
    assert_eq!(run(&["a.SVG", "a.SVG"]).0, 2);
    assert_eq!(run(&["a.SVG", "t +", "t"]).0, 2);
    assert_eq!(
        std::fs::read_to_string(folder.path().join("a.SVG")).unwrap(),
        written
    );
    assert_eq!(folder.path().read_dir().unwrap().count(), 1);

    std::fs::write(folder.path().join("family"), "t\na*t^2\n").unwrap();
    assert_eq!(
        run(&["a.png", "--size=32", "--file=family", "--constants=a"]),
        (0, String::new())
    );
    assert!(coverage(&std::fs::read(folder.path().join("a.png")).unwrap()) > 0.1);
}
