//! SVG as browsers draw it, and OBJ as Blender writes it.

use implicitize::{ErrorKind, Model};

use crate::{assert_distances, assert_skipped, ids, read};

fn svg(content: &str) -> String {
    format!(
        "<svg xmlns='http://www.w3.org/2000/svg' xmlns:xlink='http://www.w3.org/1999/xlink' \
         xmlns:x='urn:other' viewBox='0 0 200 100'>\n{content}</svg>"
    )
}

/// The content draws these lines, each from one point to another, and nothing is amiss.
#[track_caller]
fn assert_lines(content: &str, expected: &[[f64; 4]]) {
    let model = read(&svg(content));
    assert_eq!(
        (model.skipped(), model.warnings()),
        (&[][..], &[][..]),
        "{content}"
    );
    let ends = |id| {
        let curve = model.curve(id).unwrap();
        curve.domain().map(|t| curve.point(t).unwrap()).concat()
    };
    let found: Vec<f64> = model.ids().flat_map(ends).collect();
    let is_near = |(a, b): (&f64, &f64)| (a - b).abs() < 1e-12;
    assert!(
        found.len() == 4 * expected.len() && found.iter().zip(expected.as_flattened()).all(is_near),
        "{content} draws {found:?}"
    );
}

const LINE: &str = "<line id='l' class='a b' x1='1' y1='2' x2='3' y2='6'/>";

#[test]
fn only_what_a_browser_draws_is_a_shape() {
    for other in [
        "<x:circle r='9'/><x:g><circle r='9'/></x:g>",
        "<defs><circle r='9'/></defs><clipPath><circle r='9'/></clipPath>",
        "<symbol><circle r='9'/></symbol>",
        "<g style='display: none'><circle r='9' display='inline'/><text/></g>",
        "<g visibility='hidden'><circle r='9'/></g><circle r='9' systemLanguage='de'/>",
        "<style>circle { display: none }</style><circle r='9'/>",
    ] {
        assert_lines(&format!("{other}{LINE}"), &[[1., 2., 3., 6.]]);
    }
    let choice = format!(
        "<switch><title/><foreignObject requiredExtensions='x'/>
        <g systemLanguage='fr, en-GB'>{LINE}</g><circle r='9'/></switch>"
    );
    assert_lines(&choice, &[[1., 2., 3., 6.]]);
}

#[test]
fn use_copies_an_element_into_its_viewport() {
    let copies = format!(
        "<defs>{LINE}<use id='u' href='#l' x='10' transform='scale(2)'/></defs>
        <use xlink:href='#u' y='1'/><use href='#l'/>"
    );
    assert_lines(&copies, &[[22., 5., 26., 13.], [1., 2., 3., 6.]]);
    for (ratio, expected) in [
        ("", [11., 2., 13., 6.]),
        ("none", [3., 2., 9., 6.]),
        ("xMaxYMax slice", [3., -14., 9., -2.]),
    ] {
        let symbol = format!(
            "<symbol id='s' viewBox='0 0 10 10' preserveAspectRatio='{ratio}'>{LINE}</symbol>"
        );
        assert_lines(
            &(symbol + "<use href='#s' width='30' height='10'/>"),
            &[expected],
        );
    }
    assert_lines(
        "<svg x='5' width='50%' viewBox='1 0 10 10'><line x1='1' x2='100%' y2='5'/></svg>",
        &[[5., 0., 95., 50.]],
    );
    for (faulty, words) in [
        ("<g id='g'><use href='#g'/></g>", "cyclic"),
        ("<use href='other.svg#l'/>", "not in this document"),
    ] {
        assert_skipped(&read(&svg(&format!("{LINE}{faulty}"))), 2, words);
    }
}

#[test]
fn copies_and_selectors_that_multiply_are_stopped() {
    let level = |k: usize| {
        format!(
            "<g id='{k}'>{}</g>",
            format!("<use href='#{}'/>", k + 1).repeat(9)
        )
    };
    let copies: String = (0..30).map(level).collect();
    let rule = format!(
        "<style>x {} {{ scale: 2 }}</style>{}{}",
        "g ".repeat(30),
        "<g>".repeat(99),
        "</g>".repeat(99)
    );
    for content in [copies + "<g id='30'/>", rule] {
        assert_eq!(
            Model::from_bytes(svg(&content).as_bytes())
                .unwrap_err()
                .kind(),
            ErrorKind::Limit
        );
    }
}

#[test]
fn transforms_come_from_the_cascade() {
    let check = |sheet: &str, expected| {
        assert_lines(&format!("{LINE}<style>{sheet}</style>"), &[expected]);
    };
    check(
        ".a { -webkit-transform: scale(2); -ms-transform: scale(3) }",
        [2., 4., 6., 12.],
    );
    check(
        ".a { transform: translate(100px, 0) }",
        [101., 2., 103., 6.],
    );
    check(
        "#l { transform: scale(2) } /* } */ line.b { transform: scale(3) }",
        [2., 4., 6., 12.],
    );
    check(
        "#l { transform: scale(2) } x, svg > .b { fill: red; transform: scaleY(3) !important; }",
        [1., 6., 3., 18.],
    );
    check(
        "<![CDATA[@media screen { * > line { transform: rotate(.25turn) translateX(1%) } }]]>",
        [-2., 3., -6., 5.],
    );
    check(
        "line { translate: 1px 1in; scale: 2; transform: matrix(1, 0, 0, 1, 5, 0) }",
        [13., 100., 17., 108.],
    );
    check(
        "line { transform: rotate(180deg); transform-origin: center }",
        [199., 98., 197., 94.],
    );
    check(
        "line { transform: scale(2); transform-box: fill-box }",
        [1., 2., 5., 10.],
    );
    check(
        "line { transform: rotate(90deg); transform-box: fill-box; transform-origin: 50% 50% }",
        [4., 3., 0., 5.],
    );
    check(
        "line { transform-box: stroke-box } line:hover { scale: 2 } @keyframes k { to { scale: 2 } }",
        [1., 2., 3., 6.],
    );

    assert_lines(
        "<line x2='1' transform='scale(9)' style='transform:skewY(45deg)'/>",
        &[[0., 0., 1., 1.]],
    );
    // The box is round the curve, which rises to 3, and not round its control points.
    let flipped = "transform='scale(1 -1)' style='transform-box:fill-box;transform-origin:center'";
    assert_lines(
        &format!("<g {flipped}><path d='M0 0 C0 4 1 4 1 0'/></g>"),
        &[[0., 3., 1., 3.]],
    );
    assert_distances(
        &read(&svg("<circle r='1' style='r: 4px; cx: 10px'/>")),
        &[([0.; 3], 6.)],
    );
}

#[test]
fn a_style_that_is_not_understood_is_named() {
    let sheet = "line:nth-child(1) { scale: 2 } @media (width: 1px) { g { scale: 2 } }";
    let unread = read(&svg(&format!("{LINE}<style>{sheet}</style>")));
    assert_eq!(unread.warnings().len(), 2);
    let tilted = "<line x2='1' style='transform: rotateX(9deg)'/>";
    assert_skipped(&read(&svg(&format!("{LINE}{tilted}"))), 2, "not read");
}

#[test]
fn an_outline_is_read_up_to_its_error() {
    let model = read(&svg(
        "<polygon points='0,0 4,0 0,4 3'/>\n<path d='M0 0 L5 5 L9'/><polyline points='1 1 2 2 x 3'/>",
    ));
    let sound = read(&svg(
        "<polygon points='0,0 4,0 0,4'/><path d='M0 0 L5 5'/><polyline points='1 1 2 2'/>",
    ));
    assert_eq!((ids(&model), model.warnings().len()), (vec![1, 2, 3], 3));
    assert!(model.ids().all(|id| model.curve(id) == sound.curve(id)));
    assert!(model.warnings()[1].starts_with("line 3: the path is read up to an error"));
}

#[test]
fn an_obj_range_may_be_that_of_all_knots_or_be_rounded() {
    let curve = |range: &str| {
        read(&format!(
            "v 0 0 0\nv 1 2 0\nv 2 0 0\ncstype bspline\ndeg 2\ncurv {range} 1 2 3
            parm u 0 0.2 0.4 0.6 0.8 1\nend"
        ))
    };
    for range in ["0 1", "0.399999 0.600001", "0 1.00001"] {
        assert_eq!(curve(range), curve("0.4 0.6"), "{range}");
    }
    assert_eq!(curve("0.5 1").curve(1).unwrap().domain(), [0.5, 0.6]);
    assert!(
        curve("0 2").skipped()[0]
            .reason
            .contains("leaves the knots")
    );
}

#[cfg(feature = "cli")]
#[test]
fn warnings_reach_the_terminal_without_control_characters() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("part.obj");
    std::fs::write(&path, "v 0 0 0\n\x1b[2J\u{9b}\x07\u{202e} 1\n").unwrap();
    let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_implicitize"));
    let output = command.arg("approximate").arg(&path).output().unwrap();
    let shown = String::from_utf8(output.stderr).unwrap();
    assert_eq!(
        shown.matches(r"\u{1b}[2j\u{9b}\u{7}\u{202e}").count(),
        2,
        "{shown}"
    );
    assert!(shown.chars().all(|c| c == '\n' || !c.is_control()));
}
