use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_2, PI, TAU};

use implicitize::Model;

use crate::{assert_near, assert_point, assert_refused, assert_skipped, read};

pub const GLOBAL: &str = ",,6Ha,b;c.,,,,32,38,6,308,15,,1.0D0,2,2HMM;";

/// A bilinear patch over [0, 2] by [0, 1], of which u from 0.5 is in use.
pub const PATCH: &str = "128,1,1,1,1,,,1,,,0.,0.,2.,2.,0.,0.,1.,1.,1.,1.,1.,1.,,,,4.D0,0.,0.,0.,2.,0.,4.,2.,8.,.5,2.,0.,1.;";
pub const PARABOLA: &str = "126,2,2,1,0,1,0,0,0,0,2,2,2,1,1,1,0,0,0,1,2,0,2,0,0,0,2,0,0,1;";
const QUARTER: &str = "126,2,2,0,0,0,0,0,0,0,1,1,1,1,1,2,1,0,5,1,1,5,0,1,5,0,1;";

/// An IGES file. Entity `k`, from 0, has the id `2 k + 1`. A record may be followed by its form, its matrix and
/// its subordinate switch, as in `"110,...; 0 3 1"`.
pub fn with_global(global: &str, records: &[&str]) -> String {
    let wrap = |text: &str, width| {
        text.as_bytes()
            .chunks(width)
            .map(|line| String::from_utf8_lossy(line).into())
            .collect()
    };
    let (mut directory, mut parameters) = (Vec::new(), Vec::new());
    for (index, record) in records.iter().enumerate() {
        let mut words = record.split(' ');
        let data = words.next().unwrap();
        let [form, matrix, switch] = [(); 3].map(|()| words.next().unwrap_or("0"));
        let (kind, lines): (_, Vec<String>) = (&data[..3], wrap(data, 64));
        directory.push(format!(
            "{kind:>8}{:>8}{:32}{matrix:>8}{:8}000{switch}0000",
            parameters.len() + 1,
            "",
            ""
        ));
        directory.push(format!("{kind:>8}{:16}{:>8}{form:>8}", "", lines.len()));
        parameters.extend(
            lines
                .iter()
                .map(|line| format!("{line:64}{:8}", 2 * index + 1)),
        );
    }
    let sections = [
        ('S', vec!["café".into()]),
        ('G', wrap(global, 72)),
        ('D', directory),
        ('P', parameters),
    ];
    let (mut text, mut totals) = (String::new(), String::new());
    for (letter, lines) in sections {
        text.extend(
            (1..)
                .zip(&lines)
                .map(|(number, line)| format!("{line:72}{letter}{number:7}\n")),
        );
        totals += &format!("{letter}{:7}", lines.len());
    }
    format!("{text}{totals:72}T      1\n")
}

pub fn file(records: &[&str]) -> String {
    with_global(GLOBAL, records)
}

pub fn model(records: &[&str]) -> Model {
    read(&file(records))
}

/// A file with most kinds of entity.
pub fn sample() -> String {
    file(&[
        &format!("{PATCH} 0 3"),
        "124,0,-1,0,1,1,0,0,2,0,0,1,3;",
        PARABOLA,
        QUARTER,
        "118,5,7,1,0; 1",
        "100,0,3,0,4,0,3,1;",
        "110,0,0,0,0,1,0;",
        "102,2,11,5;",
        "120,13,15,0,3;",
        "104,1,0,4,0,0,-4,0,2,0,0,1;",
        "122,19,2,0,5;",
        "116,1,2,3;",
        "123,0,0,1;",
        "194,23,25,2,30; 0 3",
        "198,23,25,3,1;",
        "108,0,0,2,4,0,0,0,0,0;",
        "144,1,0,0,0;",
        "143,0,9,0;",
    ])
}

#[test]
fn trimmed_surfaces_their_curves_and_datums_are_no_shapes() {
    let model = read(&sample());
    assert_eq!(model.ids().collect::<Vec<_>>(), [1, 9, 17, 21, 29]);
    assert_eq!(model.skipped(), []);
}

#[test]
fn a_spline_has_its_stated_range_and_its_matrices_in_order() {
    let plain = model(&[PATCH]);
    assert_eq!(plain.surface(1).unwrap().domain(), [[0.5, 2.0], [0.0, 1.0]]);
    assert_point(&plain, 1, [1.0, 0.25], [2.0, 0.5, 1.0]);
    let moved = model(&[
        &format!("{PATCH} 0 3"),
        "124,1,0,0,10,0,1,0,0,0,0,1,0; 0 5",
        "124,0,-1,0,0,1,0,0,0,0,0,1,7;",
    ]);
    assert_point(&moved, 1, [1.0, 0.25], [-0.5, 12.0, 8.0]);
}

#[test]
fn delimiters_and_units_come_from_the_global_section() {
    let global = format!("1H//1H#{}", GLOBAL[1..].replace(',', "/").replace(';', "#"));
    assert_eq!(
        read(&with_global(
            &global,
            &[&PATCH.replace(',', "/").replace(';', "#")]
        )),
        model(&[PATCH])
    );
    for (fields, unit) in [
        ("1.,1,4HINCH", Some("in")),
        (",,", Some("in")),
        ("1.,6,1HM", Some("m")),
        ("1.,3,2Hcm", Some("cm")),
        ("0.1,2,2HMM", Some("cm")),
        ("1.,3,4HCUBT", None),
    ] {
        assert_eq!(
            read(&with_global(
                &GLOBAL.replace("1.0D0,2,2HMM", fields),
                &[PATCH]
            ))
            .unit(),
            unit,
            "{fields}"
        );
    }
}

#[test]
fn analytic_surfaces_are_those_of_step() {
    let step = |surface: &str| {
        read(&format!(
            "ISO-10303-21; DATA; #1={surface}; #2=AXIS2_PLACEMENT_3D('',#3,#4,#5); #3=CARTESIAN_POINT('',(0.,3.,0.));
            #4=DIRECTION('',(0.,1.,0.)); #5=DIRECTION('',(1.,0.,0.)); #6=(LENGTH_UNIT()SI_UNIT(.MILLI.,.METRE.));
            #7=GLOBAL_UNIT_ASSIGNED_CONTEXT('','',(#6)); ENDSEC; END-ISO-10303-21;"
        ))
    };
    let cone = format!("CONICAL_SURFACE('',#2,2.,{})", 30f64.to_radians());
    for (record, surface) in [
        ("108,0,2,0,6,0,0,0,0,0;", "PLANE('',#2)"),
        ("190,3,5;", "PLANE('',#2)"),
        ("192,3,5,2,7; 1", "CYLINDRICAL_SURFACE('',#2,2.)"),
        ("194,3,5,2,30,7; 1", &cone),
        ("196,3,2,5,7; 1", "SPHERICAL_SURFACE('',#2,2.)"),
        ("198,3,5,4,1;", "TOROIDAL_SURFACE('',#2,4.,1.)"),
    ] {
        assert_eq!(
            model(&[record, "116,0,3,0;", "123,0,1,0;", "123,1,0,0;"]),
            step(surface),
            "{record}"
        );
    }
    let scaled = model(&[
        "196,3,2; 0 5",
        "116,1,0,0;",
        "124,0,-2,0,0,2,0,0,0,0,0,2,1;",
    ]);
    assert_point(&scaled, 1, [0.0, 0.0], [0.0, 6.0, 1.0]);
}

#[test]
fn revolved_and_tabulated_surfaces() {
    let revolved = model(&[
        &format!("120,3,5,{PI},{TAU};"),
        "110,0,0,0,0,2,0;",
        "100,0,3,0,4,0,2,0;",
    ]);
    assert_eq!(
        revolved.surface(1).unwrap().domain(),
        [[0.0, PI], [PI, TAU]]
    );
    assert_point(&revolved, 1, [FRAC_PI_2, 1.5 * PI], [0.0, 1.0, 3.0]);
    let far = model(&[
        "120,3,5,0,6;",
        "110,0,-1E12,0,0,2,0;",
        "110,3,0.1,0,4,0.7,0;",
    ]);
    assert_point(
        &far,
        1,
        [0.5, 3.0],
        [3.5 * 3f64.cos(), 0.4, -3.5 * 3f64.sin()],
    );
    assert_point(
        &model(&["122,3,0,1,4;", PARABOLA]),
        1,
        [0.5, 0.25],
        [1.0, 1.25, 1.0],
    );
    assert_point(
        &model(&["122,3,2,0,4;", "104,1,0,4,0,0,-4,0,2,0,-2,0;"]),
        1,
        [0.5, 0.5],
        [0.0, 1.0, 2.0],
    );
}

#[test]
fn ruled_surfaces_join_equal_parameters() {
    let path = "106,2,3,0,0,5,2,0,5,2,2,5; 12";
    for (flag, rail) in [(0, QUARTER), (1, QUARTER), (0, path), (1, path)] {
        let ruled = model(&[&format!("118,3,5,{flag},0; 1"), PARABOLA, rail]);
        for u in [0.0, 0.2, 0.5, 0.9] {
            let t: f64 = if flag == 1 { 1.0 - u } else { u };
            let [x, y] = if rail == path {
                [(4.0 * t).min(2.0), (4.0 * t - 2.0).max(0.0)]
            } else {
                [1.0 - t * t, 2.0 * t].map(|x| x / (1.0 + t * t))
            };
            assert_point(
                &ruled,
                1,
                [u, 0.25],
                [1.5 * u + x / 4.0, 3.0 * u * (1.0 - u) + y / 4.0, 1.25],
            );
        }
    }
    let arcs = model(&["118,3,5,0,0;", "100,0,0,0,1,0,0,1;", "100,2,0,0,3,0,0,3;"]);
    assert_point(
        &arcs,
        1,
        [0.5, 0.5],
        [2.0 * FRAC_1_SQRT_2, 2.0 * FRAC_1_SQRT_2, 1.0],
    );
    let copies = model(&[
        "118,3,5,0,0;",
        PARABOLA,
        &format!("{PARABOLA} 0 7"),
        "124,3,0,0,0,0,3,0,0,0,0,3,2;",
    ]);
    assert_point(&copies, 1, [0.5, 0.5], [2.0, 2.0, 1.0]);
}

#[test]
fn a_file_without_surfaces_gives_its_plane_curves() {
    let turned = "104,5,-6,5,-4,-4,0,0,2,2,0,0;";
    let curves = model(&[
        PARABOLA,
        QUARTER,
        "102,2,7,9;",
        "110,1,-2,0,1,0,0; 0 0 1",
        "100,0,0,0,1,0,-1,0; 0 0 1",
        turned,
    ]);
    assert_eq!(curves.ids().collect::<Vec<_>>(), [1, 5, 11]);
    assert_skipped(&curves, 3, "z = 0");
    let point = |id, t| {
        curves
            .curve(id)
            .unwrap()
            .point(t)
            .map(|point| [point[0], point[1], 0.0])
            .unwrap()
    };
    assert_near(point(1, 1.0), [1.0, 1.0, 0.0]);
    assert_near(point(5, 0.5), [1.0, -1.0, 0.0]);
    assert_near(point(5, 1.0 + FRAC_PI_2), [0.0, 1.0, 0.0]);
    let [start, end] = curves.curve(11).unwrap().domain();
    let [x, y, _] = point(11, 0.3 * start + 0.7 * end);
    assert_near(
        [
            5.0 * x * x - 6.0 * x * y + 5.0 * y * y - 4.0 * (x + y),
            end - start,
            0.0,
        ],
        [0.0, PI, 0.0],
    );
}

#[test]
fn a_bad_surface_is_skipped_with_its_cause() {
    let cases: &[(&[&str], &str)] = &[
        (&["140,0,0,1,2,3;"], "cyclic"),
        (&["158,2,0,0,0;"], "primitive"),
        (&["144,99,0,0,0;"], "entity 99 is not in the file"),
        (&["144,3,0,0,0;"], "cyclic"),
        (&["122,4,0,0,1;"], "entity 4 is not in the file"),
        (
            &["122,5,0,0,1;", "102,1,5;"],
            "entity 5: the reference is cyclic",
        ),
        (
            &["122,5,0,0,1;", "102,4000000000,7;", PARABOLA],
            "parameter 3 is missing",
        ),
        (
            &["122,5,0,0,1;", "104,1,0,1,0,0,1,0,1,0,2,1;"],
            "no real arc",
        ),
        (
            &["196,5,2; 0 7", "116,0,0,0;", "124,2,0,0,0,0,1,0,0,0,0,1,0;"],
            "distorts",
        ),
        (
            &[&format!("{PATCH} 0 5"), "124,1,0,0,0,0,1,0,0,0,0,1,0; 0 5"],
            "cyclic",
        ),
        (&[&format!("{PATCH} 0 1")], "entity 1: expected type 124"),
        (
            &[&PATCH.replace("128,1,1", "128,4000000000,4000000000")],
            "too few",
        ),
        (
            &[&PATCH.replace("128,1,1", "128,-1,1")],
            "parameter 1, '-1', is not a count",
        ),
        (
            &[&PATCH.replace("4.D0", "4.D999")],
            "'4.D999', is not a finite number",
        ),
        (&[&PATCH.replace("0.,0.,2.,2.", "0.,3.,2.,2.")], "decrease"),
        (&[&PATCH.replace("1.,,,,", "-1.,,,,")], "weight"),
        (&[&PATCH.replace(".5,2.", ".5,3.")], "leaves the knots"),
        (&[&PATCH.replace(';', ",")], "no end"),
    ];
    for (records, words) in cases {
        assert_skipped(&model(&[&[PATCH], *records].concat()), 3, words);
    }
}

#[test]
fn a_broken_file_is_refused() {
    let text = file(&[PATCH]);
    let without = |index| {
        text.lines()
            .enumerate()
            .filter(|line| line.0 != index)
            .map(|line| line.1)
            .collect::<Vec<_>>()
    };
    assert_refused(&without(4).join("\n"), "1 of 2 parameter lines");
    assert_refused(&text.replacen("D      2", "", 1), "line 4");
    assert_refused(&text.replacen("S      1", "C      1", 1), "compressed");
    assert_refused(
        &text.replacen("     128", "     1x8", 1),
        "field 1 of directory entry 1",
    );
}
