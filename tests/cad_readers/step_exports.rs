//! STEP files as exporters write them: helpers, cones, tori, strings and drawings.

use std::f64::consts::{FRAC_PI_4, PI, SQRT_2};

use implicitize::{Approximation, Model, Ray, Remedy, Solid};

use crate::step::INCHES_AND_DEGREES;
use crate::{assert_distances, assert_refused, assert_skipped, ids, read};

/// A file with the origin #1, the directions #2 (z) and #3 (x), and the frame #4.
fn file(data: &str) -> String {
    format!(
        "ISO-10303-21;\nHEADER;\nFILE_NAME('part');\nENDSEC;\nDATA;
        #1=CARTESIAN_POINT('',(0.,0.,0.)); #2=DIRECTION('',(0.,0.,1.)); #3=DIRECTION('',(1.,0.,0.));
        #4=AXIS2_PLACEMENT_3D('',#1,#2,#3); {data}\nENDSEC;\nEND-ISO-10303-21;"
    )
}

const BALL: &str = "#10=SPHERICAL_SURFACE('',#4,2.);";

/// A circle about the z axis as the bound `#id`, anticlockwise, and as `#id + 1`, clockwise. Its
/// frame is `#id + 2`.
fn rim(id: usize, radius: f64, z: f64) -> String {
    let [back, frame, center, start, vertex, circle, edge, path] =
        [1, 2, 3, 4, 5, 6, 7, 8].map(|k| id + k);
    format!(
        "#{id}=FACE_BOUND('',#{path},.T.); #{back}=FACE_BOUND('',#{path},.F.);
        #{frame}=AXIS2_PLACEMENT_3D('',#{center},#2,#3); #{center}=CARTESIAN_POINT('',(0.,0.,{z:?}));
        #{start}=CARTESIAN_POINT('',({radius:?},0.,{z:?})); #{vertex}=VERTEX_POINT('',#{start});
        #{circle}=CIRCLE('',#{frame},{radius:?}); #{path}=EDGE_LOOP('',(#{edge}));
        #{edge}=EDGE_CURVE('',#{vertex},#{vertex},#{circle},.T.);"
    )
}

#[test]
fn a_shape_has_the_unit_of_the_representation_that_holds_it() {
    let styled = format!(
        "{BALL} {INCHES_AND_DEGREES} #11=GEOMETRIC_SET('',(#10)); #12=STYLED_ITEM('',(),#11);
        #13=(GLOBAL_UNIT_ASSIGNED_CONTEXT((#80))); #15=SHAPE_REPRESENTATION('',(#11),#86);
        #14=MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION('',(#12),#13);"
    );
    assert_eq!(read(&file(&styled)).unit(), Some("in"));

    let odd = "#20=(CONTEXT_DEPENDENT_UNIT('pica')LENGTH_UNIT());
        #21=(GLOBAL_UNIT_ASSIGNED_CONTEXT((#20)));";
    assert_eq!(read(&file(&(styled + odd))).unit(), Some("in"));
    assert_eq!(read(&file(&format!("{BALL}{odd}"))).unit(), None);
}

#[test]
fn helpers_are_no_shapes() {
    for helper in [
        "#21=ANNOTATION_PLANE('',(),#20,$);",
        "#21=(ANNOTATION_OCCURRENCE()ANNOTATION_PLANE($)STYLED_ITEM((),#20));",
        "#21=GEOMETRIC_SET('',(#20)); #22=CONSTRUCTIVE_GEOMETRY_REPRESENTATION('',(#21),$);",
        "#21=ADVANCED_FACE('',(),#10,.T.);",
        "#21=ADVANCED_FACE('',(),#10,.T.); #22=COMPLEX_TRIANGULATED_SURFACE_SET('');",
    ] {
        let model = read(&file(&format!("{BALL} #20=PLANE('',#4); {helper}")));
        assert_eq!(
            (ids(&model), model.skipped()),
            (vec![10], &[][..]),
            "{helper}"
        );
    }
    // An annotation may lie in the plane of a face, and a mesh beside faces is still listed.
    let shared = "#20=PLANE('',#4); #21=ANNOTATION_PLANE('',(),#20,$);
        #22=ADVANCED_FACE('',(),#20,.T.); #23=TRIANGULATED_FACE(''); #24=TESSELLATED_SOLID('',(#23),$);
        #25=TESSELLATED_SHAPE_REPRESENTATION('',(#24),$);";
    assert_skipped(&read(&file(shared)), 23, "mesh");
    let offset = read(&file(&format!("{BALL} #11=OFFSET_SURFACE('',#10,1.,.F.);")));
    assert_eq!(ids(&offset), [11]);
}

#[test]
fn a_cone_has_its_far_nappe_if_a_face_lies_on_it() {
    // Each has the radius 1 at z = 0, and its apex at z = -1.
    let revolved = |direction: &str| {
        format!(
            "SURFACE_OF_REVOLUTION('',#11,#12); #11=LINE('',#13,#14); #12=AXIS1_PLACEMENT('',#1,#2);
            #13=CARTESIAN_POINT('',(1.,0.,0.)); #14=VECTOR('',#15,1.); #15=DIRECTION('',({direction}))"
        )
    };
    let stated = format!("CONICAL_SURFACE('',#4,1.,{FRAC_PI_4})");
    for cone in [stated.clone(), revolved("1.,0.,1."), revolved("-1.,0.,-1.")] {
        for (heights, distance) in [([-3.0, -5.0], 0.0), ([-1.0, 2.0], 3.0 * SQRT_2)] {
            let rims = [(20, heights[0]), (30, heights[1])]
                .map(|(id, z): (_, f64)| rim(id, (z + 1.0).abs(), z));
            let face = "#40=ADVANCED_FACE('',(#20,#31),#10,.T.);";
            let text = file(&format!("#10={cone}; {} {face}", rims.concat()));
            assert_distances(
                &read(&text),
                &[([3., 0., -4.], distance), ([0., 2., 1.], 0.)],
            );
        }
    }

    let trimmed =
        format!("#10={stated}; #11=RECTANGULAR_TRIMMED_SURFACE('',#10,0.,3.,-5.,-3.,.T.,.T.);");
    let saved = serde_json::to_vec(&read(&file(&trimmed)).approximate(1e-6).unwrap()).unwrap();
    let ray = Ray::new([9., 0., -4.], [-1., 0., 0.]).unwrap();
    let [hit, _] = Approximation::from_bytes(&saved).unwrap().intersect(&ray)[..] else {
        panic!("the ray must cross the nappe");
    };
    // The radius is negative there, so the angle is that of the other side.
    let found = [
        hit.distance,
        hit.parameters[0],
        hit.parameters[1],
        hit.normal[0],
    ];
    let expected = [6.0, PI, -4.0, SQRT_2 / 2.0];
    assert!(
        found
            .iter()
            .zip(expected)
            .all(|(a, b)| (a - b).abs() < 1e-9),
        "{hit:?}"
    );
}

#[test]
fn primitives_at_the_ends_of_their_ranges() {
    let same = |odd: &str, plain: &str| {
        let [odd, plain] = [odd, plain].map(|surface| read(&file(&format!("#10={surface};"))));
        assert_eq!(
            (odd.skipped(), odd.primitive(10)),
            (&[][..], plain.primitive(10))
        );
    };
    same(
        "CONICAL_SURFACE('',#4,2.,0.)",
        "CYLINDRICAL_SURFACE('',#4,2.)",
    );
    same(
        "TOROIDAL_SURFACE('',#4,0.,2.)",
        "SPHERICAL_SURFACE('',#4,2.)",
    );
    same(
        "PLANE('',#11); #11=AXIS2_PLACEMENT_3D('',#1,#2,#2)",
        "PLANE('',#4)",
    );
    let cone = read(&file(&format!(
        "#10=CONICAL_SURFACE('',#4,-1.,{FRAC_PI_4});"
    )));
    assert_distances(&cone, &[([2., 0., 3.], 0.)]);
}

#[test]
fn a_face_on_the_lemon_of_a_torus_is_the_part_that_the_file_means() {
    // The lemon of the radii 3 and 5 reaches from z = -4 to 4, and has the radius 1 at z = 3.
    let integral =
        |z: f64| 34. * z - z.powi(3) / 3. - 3. * (z * (25. - z * z).sqrt() + 25. * (z / 5.).asin());
    let check = |data: String, from: f64| {
        let found = Solid::from_bytes(file(&data).as_bytes())
            .unwrap()
            .volume()
            .unwrap();
        let expected = PI * (integral(4.) - integral(from));
        assert!((found / expected - 1.).abs() < 1e-6, "{data}: {found}");
    };
    for (torus, sense) in [
        ("TOROIDAL_SURFACE('',#4,-3.,5.)", 'T'),
        ("TOROIDAL_SURFACE('',#4,3.,5.)", 'F'),
        ("DEGENERATE_TOROIDAL_SURFACE('',#4,3.,5.,.F.)", 'T'),
    ] {
        let tip = format!(
            "#10={torus}; {} #11=PLANE('',#22); #12=ADVANCED_FACE('',(#20),#10,.{sense}.);
            #13=ADVANCED_FACE('',(#21),#11,.F.); #14=CLOSED_SHELL('',(#12,#13));",
            rim(20, 1., 3.)
        );
        check(tip, 3.);
        if sense == 'T' {
            check(
                format!("#10={torus}; #12=ADVANCED_FACE('',(),#10,.T.);"),
                -4.,
            );
        }
    }
}

#[test]
fn strings_and_stray_bytes_change_nothing() {
    let plain = file(BALL);
    for string in [
        r"'see \S\' 4'",
        r"'\S\''",
        r"'\S\'' 4'",
        r"'\S\', 4'",
        "'Tom's; part'",
        "'5'''",
        r"'C:\\S\\'",
    ] {
        let named = plain.replace("'part'", string);
        let named = named.replace("SURFACE(''", &format!("SURFACE({string}"));
        assert_eq!(read(&named), read(&plain), "{string}");
    }
    let strays: [&[u8]; 5] = [
        b"\0\x05part\0\0\0",
        b"\xef\xbb\xbf\xef\xbb\xbf",
        b"\xff\xfe",
        b"it's\r\n",
        b"X",
    ];
    for stray in strays {
        assert_eq!(
            Model::from_bytes(&[stray, plain.as_bytes()].concat()),
            Ok(read(&plain)),
            "{stray:?}"
        );
    }
}

#[test]
fn a_file_without_surfaces_gives_its_plane_curves() {
    let model = read(&file(&format!(
        "#10=CARTESIAN_POINT('',(10.,0.)); #11=AXIS2_PLACEMENT_2D('',#10,$); #12=CIRCLE('',#11,2.);
        #13=VECTOR('',#3,1.); #14=LINE('',#1,#13); #15=TRIMMED_CURVE('',#14,(-9.),(-5.),.T.,.U.);
        #16=GEOMETRIC_CURVE_SET('',(#12,#15)); {}",
        rim(20, 1., 0.)
    )));
    assert_eq!(ids(&model), [12, 15, 27]);
    assert_distances(
        &model,
        &[
            ([10., 5., 0.], 3.),
            ([-11., 0., 0.], 2.),
            ([0., 3., 0.], 2.),
        ],
    );
    let lifted = read(&file(&(rim(20, 1., 0.) + &rim(30, 1., 2.))));
    assert_skipped(&lifted, 37, "space curve");
}

#[test]
fn a_file_without_shapes_says_what_it_holds() {
    assert_refused(&file(""), "2 of DIRECTION");
    assert_refused(&file("#10=TESSELLATED_SHELL('',(),$);"), "a mesh");
    let assembly = file(
        "#10=PRODUCT_DEFINITION('','',$,$); #11=PRODUCT_DEFINITION_SHAPE('','',#10);
        #12=SHAPE_REPRESENTATION('',(#4),$); #13=SHAPE_DEFINITION_REPRESENTATION(#11,#12);
        #14=DOCUMENT_FILE('pin.stp','','',$); #15=APPLIED_DOCUMENT_REFERENCE(#14,'',(#10));",
    );
    let error = Model::from_bytes(assembly.as_bytes()).unwrap_err();
    assert!(
        error
            .message()
            .ends_with("references to other files (pin.stp)"),
        "{error}"
    );
    assert_eq!(error.remedy(), Some(Remedy::AsSolid));
}

#[test]
fn a_faulty_link_between_products_is_listed() {
    let data = format!(
        "{BALL} #11=PRODUCT_DEFINITION('','',$,$); #12=PRODUCT_DEFINITION('','',$,$);
        #13=ADVANCED_FACE('',(),#10,.T.); #14=NEXT_ASSEMBLY_USAGE_OCCURRENCE('','','',#11,#12,$);
        #15=PRODUCT_DEFINITION_SHAPE('','',#14); #16=CONTEXT_DEPENDENT_SHAPE_REPRESENTATION(83,#15);
        #17=SHAPE_DEFINITION_REPRESENTATION(#15,$);"
    );
    let solid = Solid::from_bytes(file(&data).as_bytes()).unwrap();
    assert_eq!(
        solid
            .skipped()
            .iter()
            .map(|skipped| skipped.id)
            .collect::<Vec<_>>(),
        [16]
    );
}
