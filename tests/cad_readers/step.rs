use std::f64::consts::{FRAC_PI_2, PI, SQRT_2, TAU};

use implicitize::{ErrorKind, Model};

use crate::{assert_near, assert_point, assert_refused, assert_skipped, read};

/// Points, directions, placements, curves and one plane, on which the tests build.
const BASE: &str = "
#1=CARTESIAN_POINT('it''s; /* no comment',(0.,0.,0.)); /* a comment's ; */
#2=DIRECTION('',(0.,0.,1.)); #3=DIRECTION('',(1.,0.,0.)); #4=DIRECTION('',(0.,-1.,0.));
#5=AXIS2_PLACEMENT_3D('',#1,$,$); #6=AXIS1_PLACEMENT('',#1,#2); #7=VECTOR('',#2,2.); #8=VECTOR('',#3,1.);
#9=PLANE('',#5);
#11=CARTESIAN_POINT('',(4.,0.,0.)); #12=CARTESIAN_POINT('',(4.,2.,0.)); #13=CARTESIAN_POINT('',(6.,0.,2.));
#14=CARTESIAN_POINT('',(6.,2.,2.)); #15=CARTESIAN_POINT('',(4.,0.,8.)); #16=CARTESIAN_POINT('',(4.,2.,8.));
#17=CARTESIAN_POINT('',(4.,0.,1.)); #18=CARTESIAN_POINT('',(5.,0.,0.));
#20=AXIS2_PLACEMENT_3D('',#11,#4,#3); #21=CIRCLE('',#20,1.); #22=LINE('',#11,#7); #23=POLYLINE('',(#11,#13,#15));
";

const NET: &str = "((#11,#12),(#13,#14),(#15,#16)),.UNSPECIFIED.,.F.,.F.,.F.";

pub const INCHES_AND_DEGREES: &str = "
#80=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.)); #81=(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.));
#82=LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4),#80);
#83=PLANE_ANGLE_MEASURE_WITH_UNIT(PLANE_ANGLE_MEASURE(0.0174533),#81);
#84=(CONVERSION_BASED_UNIT('INCH',#82)LENGTH_UNIT()NAMED_UNIT(*));
#85=(CONVERSION_BASED_UNIT('DEGREE',#83)NAMED_UNIT(*)PLANE_ANGLE_UNIT());
#86=(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNIT_ASSIGNED_CONTEXT((#84,#85))REPRESENTATION_CONTEXT('',''));
";

pub fn file(data: &str) -> String {
    format!(
        "ISO-10303-21;\nHEADER;\nFILE_NAME('café');\nENDSEC;\nDATA;{BASE}ENDSEC;\nDATA;\n{data}\nENDSEC;\nEND-ISO-10303-21;\n"
    )
}

fn listed(knots: &str) -> String {
    format!("#50=B_SPLINE_SURFACE_WITH_KNOTS('',2,1,{NET},{knots},.UNSPECIFIED.);")
}

fn rational(weights: &str) -> String {
    format!(
        "#51=(BOUNDED_SURFACE() B_SPLINE_SURFACE(2,1,{NET})
        B_SPLINE_SURFACE_WITH_KNOTS((3,3),(2,2),(0.,1.),(0.,1.),.UNSPECIFIED.) GEOMETRIC_REPRESENTATION_ITEM()
        RATIONAL_B_SPLINE_SURFACE({weights}) REPRESENTATION_ITEM('(') SURFACE());"
    )
}

/// The curve `#30` revolved about the z axis, as `#50`.
fn revolved(curve: &str) -> Model {
    read(&file(&format!(
        "#30={curve}; #50=SURFACE_OF_REVOLUTION('',#30,#6);"
    )))
}

/// A file with most kinds of entity.
pub fn sample() -> String {
    let rest = "#30=TRIMMED_CURVE('',#21,(PARAMETER_VALUE(10.)),(#17),.F.,.PARAMETER.);
        #31=QUASI_UNIFORM_CURVE('',2,(#11,#13,#15),.UNSPECIFIED.,.F.,.F.); #32=ELLIPSE('',#20,2.,1.);
        #33=COMPOSITE_CURVE_SEGMENT(.CONTINUOUS.,.T.,#30); #34=COMPOSITE_CURVE_SEGMENT(.CONTINUOUS.,.F.,#23);
        #35=COMPOSITE_CURVE('',(#33,#34),.F.); #36=LINE('',#12,#8);
        #52=SURFACE_OF_REVOLUTION('',#35,#6); #53=SURFACE_OF_LINEAR_EXTRUSION('',#31,#8);
        #54=SURFACE_OF_REVOLUTION('',#22,#6); #55=CONICAL_SURFACE('',#20,1.,30.); #56=TOROIDAL_SURFACE('',#5,3.,1.);
        #57=RECTANGULAR_TRIMMED_SURFACE('',#56,0.,1.,0.,1.,.T.,.T.); #58=ADVANCED_FACE('',(),#57,.T.);
        #61=(ADVANCED_FACE()FACE(())FACE_SURFACE(#9,.T.));
        #59=SURFACE_OF_REVOLUTION('',#32,#6); #60=SURFACE_OF_REVOLUTION('',#36,#6);
        #62=GEOMETRIC_SET('',(#50,#51,#52,#53,#54,#55,#59,#60));";
    let splines = listed("(3,3),(2,2),(0.,1.),(0.,1.)") + &rational("((1.,1.),(2.,2.),(1.,1.))");
    file(&format!("{splines}\n{rest}{INCHES_AND_DEGREES}"))
}

#[test]
fn trimmed_surfaces_faces_and_curves_are_no_shapes() {
    let model = read(&sample());
    assert_eq!(
        model.ids().collect::<Vec<_>>(),
        [9, 50, 51, 52, 53, 54, 55, 56, 59, 60]
    );
    assert_eq!(model.skipped(), []);
}

#[test]
fn line_breaks_may_fall_anywhere() {
    let broken = sample()
        .replace("SURFACE", "SUR\nFACE")
        .replace("25.4", "2\n5.4")
        .replace("#13", "#1\n3");
    assert_eq!(read(&broken), read(&sample()));
}

#[test]
fn splines_in_every_form() {
    let model = read(&file(
        &(listed("(3,3),(2,2),(1.,3.),(0.,4.)") + &rational("((1.,1.),(3.,3.),(1.,1.))")),
    ));
    assert_eq!(
        model.surface(50).unwrap().domain(),
        [[1.0, 3.0], [0.0, 4.0]]
    );
    assert_point(&model, 50, [2.0, 1.0], [5.0, 0.5, 3.0]);
    assert_point(&model, 51, [0.5, 0.5], [5.5, 1.0, 2.5]);
    for (name, knots) in [
        ("BEZIER_SURFACE", "(3,3),(2,2),(0.,1.),(0.,1.)"),
        ("QUASI_UNIFORM_SURFACE", "(3,3),(2,2),(0.,1.),(0.,1.)"),
        (
            "UNIFORM_SURFACE",
            "(1,1,1,1,1,1),(1,1,1,1),(-2.,-1.,0.,1.,2.,3.),(-1.,0.,1.,2.)",
        ),
    ] {
        let expected = read(&file(&listed(knots)));
        assert_eq!(read(&file(&format!("#50={name}('',2,1,{NET});"))), expected);
        assert_eq!(
            read(&file(&format!(
                "#50=(B_SPLINE_SURFACE(2,1,{NET}){name}()SURFACE());"
            ))),
            expected
        );
    }
    let points = "2,(#11,#13,#15,#17,#18),.UNSPECIFIED.,.F.,.F.";
    for (name, knots) in [
        ("BEZIER_CURVE", "(3,2,3),(0.,1.,2.)"),
        ("QUASI_UNIFORM_CURVE", "(3,1,1,3),(0.,1.,2.,3.)"),
    ] {
        let expected = revolved(&format!(
            "B_SPLINE_CURVE_WITH_KNOTS('',{points},{knots},.UNSPECIFIED.)"
        ));
        assert_eq!(
            (
                revolved(&format!("{name}('',{points})")),
                expected.skipped()
            ),
            (expected.clone(), &[][..])
        );
    }
}

#[test]
fn spheres_and_tori() {
    let model = read(&file(
        "#50=SPHERICAL_SURFACE('',#20,2.); #51=TOROIDAL_SURFACE('',#5,3.,1.);
        #52=DEGENERATE_TOROIDAL_SURFACE('',#5,1.,3.,.T.); #53=(ELEMENTARY_SURFACE(#5)SURFACE()TOROIDAL_SURFACE(3.,1.));",
    ));
    assert_point(&model, 50, [FRAC_PI_2, PI / 4.0], [4.0, -SQRT_2, SQRT_2]);
    assert_point(&model, 51, [FRAC_PI_2, FRAC_PI_2], [0.0, 3.0, 1.0]);
    assert_point(&model, 52, [0.0, PI], [-2.0, 0.0, 0.0]);
    assert_eq!(model.surface(53), model.surface(51));
}

#[test]
fn revolved_curves_keep_their_parameters() {
    let arc = |trims: &str| format!("TRIMMED_CURVE('',#21,{trims},.UNSPECIFIED.)");
    let weighted = "(BEZIER_CURVE()B_SPLINE_CURVE(2,(#11,#13,#15),$,.F.,.F.)RATIONAL_B_SPLINE_CURVE((1.,3.,1.)))";
    let composite =
        "COMPOSITE_CURVE('',(#31,#32),.F.); #31=COMPOSITE_CURVE_SEGMENT(.CONTINUOUS.,.F.,#23);
        #32=COMPOSITE_CURVE_SEGMENT(.CONTINUOUS.,.T.,#21)";
    for (curve, end, v, [radius, z]) in [
        ("ELLIPSE('',#20,2.,1.)", TAU, FRAC_PI_2, [4.0, 1.0]),
        (
            "SURFACE_CURVE('',#23,(#9),.CURVE_3D.)",
            2.0,
            1.5,
            [5.0, 5.0],
        ),
        (weighted, 1.0, 0.5, [5.5, 2.5]),
        (composite, 2.0 + TAU, 0.5, [5.0, 5.0]),
        (composite, 2.0 + TAU, 2.0 + PI, [3.0, 0.0]),
        (
            "TRIMMED_CURVE('',#22,(PARAMETER_VALUE(1.)),(#15),.T.,.PARAMETER.)",
            3.0,
            0.5,
            [4.0, 3.0],
        ),
        (
            "TRIMMED_CURVE('',#23,(PARAMETER_VALUE(1.5)),(PARAMETER_VALUE(0.5)),.F.,.PARAMETER.)",
            1.0,
            0.0,
            [5.0, 5.0],
        ),
        (&arc("(#17),(#18),.T."), 1.5 * PI, PI, [4.0, -1.0]),
        (&arc("(#17),(#18),.F."), FRAC_PI_2, FRAC_PI_2, [5.0, 0.0]),
        (&arc("(#17),(#17),.T."), TAU, FRAC_PI_2, [3.0, 0.0]),
        (
            &arc("(PARAMETER_VALUE(0.)),(PARAMETER_VALUE(6.2832)),.T."),
            TAU,
            PI,
            [3.0, 0.0],
        ),
    ] {
        let surface = revolved(curve).surface(50).unwrap();
        let [[_, turn], [low, high]] = surface.domain();
        assert_near([turn, low, high], [TAU, 0.0, end]);
        assert_near(surface.point(FRAC_PI_2, v).unwrap(), [0.0, radius, z]);
    }
}

#[test]
fn the_point_that_places_an_axis_may_lie_far_along_it() {
    let about = |curve: &str, point: &str, direction: &str| {
        read(&file(&format!(
            "#30=CARTESIAN_POINT('',({point})); #31=DIRECTION('',({direction})); #32=AXIS1_PLACEMENT('',#30,#31);
            #50=SURFACE_OF_REVOLUTION('',{curve},#32);"
        )))
    };
    let [near, far] =
        ["1.,0.,0.", "2000000000001.,3.E12,6.E12"].map(|point| about("#21", point, "2.,3.,6."));
    for [u, v] in [[0.0, 0.0], [1.0, 2.0], [4.0, 5.0]] {
        assert_point(
            &far,
            50,
            [u, v],
            near.surface(50).unwrap().point(u, v).unwrap(),
        );
    }
    assert_eq!(
        about("#22", "0.,0.,1.E12", "0.,0.,1."),
        read(&file("#50=CYLINDRICAL_SURFACE('',#5,4.);"))
    );
}

#[test]
fn swept_lines_are_primitives_where_they_can_be() {
    let line = |direction: &str| {
        format!("LINE('',#11,#31); #31=VECTOR('',#32,1.); #32=DIRECTION('',({direction}))")
    };
    let stored = |surface: &str| read(&file(&format!("#50={surface};")));
    assert_eq!(
        revolved(&line("0.,0.,1.")),
        stored("CYLINDRICAL_SURFACE('',#5,4.)")
    );
    assert_eq!(
        revolved(&line("1.,0.,1.")),
        stored(&format!("CONICAL_SURFACE('',#5,4.,{})", PI / 4.0))
    );
    assert_eq!(revolved(&line("-1.,0.,0.")), stored("PLANE('',#5)"));
    assert_eq!(
        stored("SURFACE_OF_LINEAR_EXTRUSION('',#30,#7); #30=LINE('',#11,#8)"),
        stored("PLANE('',#20)")
    );
    // A hyperboloid, and a cylinder whose normal points inwards, reach past the highest point of the file.
    assert_point(
        &revolved(&line("0.,3.,4.")),
        50,
        [PI, 15.0],
        [-4.0, -9.0, 12.0],
    );
    assert_point(
        &revolved(&line("0.,0.,-1.")),
        50,
        [PI, -12.0],
        [-4.0, 0.0, 12.0],
    );
}

#[test]
fn units_of_length_and_angle() {
    assert_eq!(read(&file("")).unit(), None);
    let model = read(&sample());
    assert_eq!(model.unit(), Some("in"));
    assert_point(&model, 56, [90.0, 180.0], [0.0, 2.0, 0.0]);

    let mixed = read(&file(&format!(
        "{INCHES_AND_DEGREES} #87=(GLOBAL_UNIT_ASSIGNED_CONTEXT((#80,#81))REPRESENTATION_CONTEXT('',''));
        #50=SPHERICAL_SURFACE('',#20,2.); #51=ADVANCED_FACE('',(),#50,.T.);
        #90=SHAPE_REPRESENTATION('',(#9),#87); #91=SHAPE_REPRESENTATION('',(#51),#86);"
    )));
    assert_eq!(mixed.unit(), Some("mm"));
    assert_point(&mixed, 50, [90.0, 0.0], [101.6, 0.0, 50.8]);
}

#[test]
fn a_bad_surface_is_skipped_with_its_cause() {
    let deep = format!("#50=PLANE('',{});", "(".repeat(100_000));
    let long: String = (100..200)
        .map(|id| format!("#{id}=SURFACE_CURVE('',#{},(),$);", id + 1))
        .collect();
    for (data, words) in [
        ("#50=OFFSET_SURFACE('',#50,1.,.F.);", "cyclic"),
        (
            "#50=(BOUNDED_SURFACE()NEW_SURFACE()SURFACE());",
            "not handled",
        ),
        (
            "#50=TRIANGULATED_FACE('',#1,3,(),$,(),((1,2,3)));",
            "tessellated",
        ),
        (
            "#50=ADVANCED_FACE('',(),#51,.T.); #51=NEW_SURFACE('');",
            "#51: expected a surface, found NEW_SURFACE",
        ),
        (
            "#50=ADVANCED_FACE('',(),#99,.T.);",
            "#99 is not in the file",
        ),
        ("#50=FACE('',());", "no surface"),
        ("#50=PLANE('',#99);", "#99 is not in the file"),
        (
            "#50=PLANE('',#1);",
            "#1: expected AXIS2_PLACEMENT_3D, found CARTESIAN_POINT",
        ),
        ("#50=PLANE('');", "missing"),
        (
            "#50=SURFACE_OF_REVOLUTION('',#31,#6); #31=ELLIPSE('',#30,2.,1.);
            #30=AXIS2_PLACEMENT_3D('',#1,#2,#2);",
            "#30: the reference direction is parallel",
        ),
        (
            "#50=SPHERICAL_SURFACE('',#5,1.E999);",
            "1.E999 is not finite",
        ),
        ("#50=SPHERICAL_SURFACE('',#5,NaN);", "not finite"),
        ("#50=SPHERICAL_SURFACE('',#5,-1.);", "radius"),
        (
            "#50=RECTANGULAR_TRIMMED_SURFACE('',#50,0.,1.,0.,1.,.T.,.T.);",
            "cyclic",
        ),
        (
            "#50=SURFACE_OF_REVOLUTION('',#30,#6); #30=SURFACE_CURVE('',#30,(),$);",
            "#30: the reference is cyclic",
        ),
        (
            "#50=SURFACE_OF_REVOLUTION('',#30,#6); #30=CLOTHOID('',#5,1.);",
            "found CLOTHOID",
        ),
        (
            "#50=SURFACE_OF_LINEAR_EXTRUSION('',#22,#7);",
            "along itself",
        ),
        (
            &format!("#50=SURFACE_OF_REVOLUTION('',#100,#6); {long}"),
            "limit of 32",
        ),
        (&deep, "limit of 16"),
        (
            &listed("(3,2),(2,2),(0.,1.),(0.,1.)"),
            "need 6 knots, not 5",
        ),
        (
            &listed("(3,4000000000),(2,2),(0.,1.),(0.,1.)"),
            "not 4000000003",
        ),
        (&listed("(3,-3),(2,2),(0.,1.),(0.,1.)"), "expected a count"),
        (&listed("(3,3),(2,2),(1.,0.),(0.,1.)"), "decrease"),
        (
            &rational("((1.,1.),(0.,1.),(1.,1.))").replace("#51", "#50"),
            "weight of control point 3",
        ),
        (
            &rational("((1.,1.),(1.),(1.,1.))").replace("#51", "#50"),
            "weights",
        ),
    ] {
        assert_skipped(&read(&file(data)), 50, words);
    }
}

#[test]
fn a_broken_file_is_refused() {
    let used = |units: String| file(&(units + "#90=SHAPE_REPRESENTATION('',(#9),#86);"));
    assert_refused(&file("#9=PLANE('',#20);"), "#9 is defined twice");
    assert_refused(&file("50=PLANE('',#20);"), "line 16, after #23");
    assert_refused(
        &used(INCHES_AND_DEGREES.replace("25.4),#80", "25.4),#84")),
        "cyclic",
    );
    assert_refused(
        &used(INCHES_AND_DEGREES.replace("25.4", "0.")),
        "#82: the unit's size is not positive",
    );
}

#[test]
fn references_that_multiply_are_stopped() {
    let level = |id: u32| {
        let (segment, label) = (id + 100, "x".repeat(1000));
        format!(
            "#{id}=COMPOSITE_CURVE('{label}',(#{segment},#{segment}),.F.); #{segment}=COMPOSITE_CURVE_SEGMENT($,.T.,#{});",
            if id == 129 { 23 } else { id + 1 }
        )
    };
    let text = file(
        &((100..130).map(level).collect::<String>() + "#50=SURFACE_OF_REVOLUTION('',#100,#6);"),
    );
    assert_eq!(
        Model::from_bytes(text.as_bytes()).unwrap_err().kind(),
        ErrorKind::Limit
    );
}
