//! Generated code is compiled and compared with the library, for each language whose compiler is at hand.

use implicitize::{Approximation, Language};

use crate::shapes::{Vector, approximate, dataset, hills, scribble};
use crate::tools::run;

/// What makes GLSL valid C++.
const GLSL_TYPES: &str =
    "struct vec3 { float c[3]; float operator[](int i) const { return c[i]; } };
struct vec4 {
    float c[4];
    vec4(float all) : c{all, all, all, all} {}
    vec4(float x, float y, float z, float w) : c{x, y, z, w} {}
};";

/// Compiles `program(code, calls)`, which prints four numbers for each call of a piece at a point.
fn compare(
    language: Language,
    compiler: &[&str],
    precision: f64,
    call: impl Fn(usize, String) -> String,
    program: impl Fn(&Approximation, String, String) -> String,
) {
    let folder = tempfile::tempdir().unwrap();
    for (model, tolerance) in [
        (dataset("analytic.step"), 1e-3),
        (hills(6, 1.0).into(), 1e-4),
        (scribble(6), 1e-4),
    ] {
        let (found, size) = (approximate(&model, tolerance, 4), model.size());
        let (mut calls, mut expected) = (String::new(), Vec::new());
        for (index, piece) in found.pieces().enumerate() {
            let origin = Vector::from_iterator(piece.origin().iter().copied().chain([0.0]));
            let point = origin + Vector::new(0.05, -0.03, 0.04) * size;
            calls += &call(
                index,
                format!("{:e}, {:e}, {:e}", point.x, point.y, point.z),
            );
            expected.push(Vector::from(piece.gradient(point)).push(piece.value(point)));
        }
        calls += &call(expected.len(), "0.0, 0.0, 0.0".into());
        expected.push(Default::default());
        let file = folder.path().join(compiler[compiler.len() - 1]);
        std::fs::write(file, program(&found, found.to_source(language), calls)).unwrap();
        let Some(_) = run(
            folder.path(),
            compiler[0],
            &[&compiler[1..], &["-o", "program.exe"]].concat(),
        ) else {
            return;
        };
        let printed = run(folder.path(), folder.path().join("program.exe"), &[]).unwrap();
        let numbers: Vec<f64> = printed
            .split_whitespace()
            .map(|word| word.parse().unwrap())
            .collect();
        assert_eq!(numbers.len(), 4 * expected.len());
        for (got, wanted) in numbers.chunks(4).zip(expected) {
            let slope = precision * wanted.xyz().norm();
            approx::assert_abs_diff_eq!(got[..3], wanted.as_slice()[..3], epsilon = slope);
            approx::assert_abs_diff_eq!(got[3], wanted.w, epsilon = slope * size);
        }
    }
}

#[test]
fn rust_agrees() {
    compare(
        Language::Rust,
        &["rustc", "-Dwarnings", "main.rs"],
        1e-12,
        |index, point| {
            format!("for x in pieces::evaluate({index}, [{point}]) {{ println!(\"{{x}}\"); }}\n")
        },
        |found, code, calls| {
            let count = found.pieces().count();
            format!(
                "mod pieces {{\n{code}}}\nfn main() {{\nassert_eq!(pieces::PIECES, {count});\n{calls}}}\n"
            )
        },
    );
}

const PRINT: &str = "for (int k = 0; k < 4; k++) printf(\"%.17g\\n\", out[k]);";

#[test]
fn c_agrees() {
    compare(
        Language::C,
        &[
            "cc",
            "-std=c99",
            "-pedantic",
            "-Wall",
            "-Wextra",
            "-Werror",
            "main.c",
        ],
        1e-12,
        |index, point| {
            format!(
                "{{ double p[3] = {{{point}}}, out[4]; implicit_evaluate({index}, p, out); {PRINT} }}\n"
            )
        },
        |_, code, calls| format!("#include <stdio.h>\n{code}int main(void) {{\n{calls}}}\n"),
    );
}

#[test]
fn glsl_is_valid() {
    let folder = tempfile::tempdir().unwrap();
    let main = "out vec4 colour;\nvoid main() { colour = implicit_evaluate(IMPLICIT_PIECES - 1, gl_FragCoord.xyz); }";
    for model in [dataset("analytic.step"), scribble(6)] {
        let code = approximate(&model, 1e-3, 4).to_source(Language::Glsl);
        for version in ["330 core", "300 es\nprecision highp float;"] {
            std::fs::write(
                folder.path().join("main.frag"),
                format!("#version {version}\n{code}{main}\n"),
            )
            .unwrap();
            run(folder.path(), "glslangValidator", &["main.frag"]);
        }
    }
}

#[test]
fn glsl_agrees_in_single_precision() {
    compare(
        Language::Glsl,
        &["c++", "-std=c++11", "main.cpp"],
        1e-4,
        |index, point| {
            format!(
                "{{ vec4 v = implicit_evaluate({index}, vec3{{{{{point}}}}}); float *out = v.c; {PRINT} }}\n"
            )
        },
        |_, code, calls| {
            format!("#include <stdio.h>\n{GLSL_TYPES}\n{code}int main() {{\n{calls}}}\n")
        },
    );
}
