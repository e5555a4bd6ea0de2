//! The faults that fuzzing found, each on a plainer input of its kind.

use implicitize::Solid;

use crate::iges::{self, PATCH};
use crate::{assert_near, step};

/// A weight next to 0 pinches a corner, so that no spline fits an offset there.
const PINCHED: &str =
    "128,1,1,1,1,,,,,,0,0,1,1,0,0,1,1,1,1,1,1E-14,0,0,0,4,0,0,0,4,0,4,4,1,0,1,0,1;";

#[test]
fn offsets_that_nothing_fits_leave_samples_for_the_others() {
    let mut records = vec![PINCHED];
    records.extend(["140,0,0,1,2,1;"; 8]);
    records.extend([PATCH, "140,0,0,1,.1,19;"]);
    let model = iges::model(&records);
    assert!(model.ids().eq([21]), "{:?}", model.skipped());
    for skipped in model.skipped() {
        assert!(skipped.reason.contains("not smooth"), "{skipped:?}");
    }
}

#[test]
fn a_surface_that_fails_is_fitted_once_for_all_its_faces() {
    let mut records = vec![PINCHED, "140,0,0,1,2,1;", PATCH];
    records.extend(["144,3,0,0,0;"; 400]);
    let solid = Solid::from_bytes(iges::file(&records).as_bytes()).unwrap();
    assert_eq!(solid.skipped().len(), 400);
    for skipped in solid.skipped() {
        assert!(skipped.reason.contains("not smooth"), "{skipped:?}");
    }
}

/// The square of such a slope, or of such a distance from the axis, loses its digits or is 0.
#[test]
fn a_ball_and_a_disc_are_right_next_to_their_axis() {
    for tiny in [1e-155, 2e-162, 1e-200, 1e-308] {
        let solid = |face: &str| {
            let text = step::file(&format!(
                "#30=DIRECTION('',(0.,{tiny:E},1.)); #31=AXIS2_PLACEMENT_3D('',#1,#30,#3);
                #32=CIRCLE('',#31,4.); #33=VERTEX_POINT('',#11); #34=EDGE_CURVE('',#33,#33,#32,.T.);
                #35=ORIENTED_EDGE('',*,*,#34,.T.); #36=EDGE_LOOP('',(#35)); #37=FACE_BOUND('',#36,.T.);
                #38=PLANE('',#31); #39=SPHERICAL_SURFACE('',#5,4.); #40=ADVANCED_FACE('',{face},.T.);"
            ));
            Solid::from_bytes(text.as_bytes()).unwrap()
        };
        let [low, high] = solid("(#37),#38").bounds();
        assert_near(low, [-4.0, -4.0, 0.0]);
        assert_near(high, [4.0, 4.0, 0.0]);
        let ball = solid("(),#39");
        for point in [[tiny, 0.0, 0.0], [0.0, 0.0, tiny]] {
            assert!((ball.distance(point) + 4.0).abs() < 1e-12, "{point:?}");
        }
    }
}
