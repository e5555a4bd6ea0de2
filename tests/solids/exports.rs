//! A field's code is compiled, run and compared with the library, and its page is drawn in
//! Chromium.

use std::path::Path;

use approx::assert_abs_diff_eq;
use implicitize::nalgebra::Isometry3;
use implicitize::plot::{self, PlotOptions};
use implicitize::{Field, Language, Solid};

use crate::pictures::Image;
use crate::shapes::{Vector, feet, motion, path, placed, rng, shake, spread, step};
use crate::tools::run;

/// A field with every kind of sheet, cell and group, and points that reach them.
fn subject() -> (Field, Vec<Vector>) {
    let text = placed(
        "bracket",
        &[
            motion(),
            Isometry3::translation(300.0, 0.0, 0.0),
            Isometry3::identity(),
        ],
        ".CENTI.",
    );
    let (solid, rng) = (Solid::from_bytes(text.as_bytes()).unwrap(), &mut rng());
    let beside = feet(&solid, 900)
        .into_iter()
        .enumerate()
        .map(|(index, foot)| foot + shake(rng) * [0.03, 1.0, 6.0][index % 3]);
    (
        solid.field(1e-3).unwrap(),
        beside.chain(spread(&solid, 100)).collect(),
    )
}

fn listed(points: &[Vector]) -> String {
    points.iter().flatten().map(|x| format!("{x:e},")).collect()
}

fn assert_values(printed: &str, field: &Field, points: &[Vector], epsilon: f64) {
    let values: Vec<f64> = printed
        .split_whitespace()
        .map(|word| word.parse().unwrap())
        .collect();
    assert_eq!(values.len(), points.len(), "{printed}");
    for (value, &point) in values.into_iter().zip(points) {
        assert_abs_diff_eq!(value, field.value(point), epsilon = epsilon);
    }
}

fn compare(language: Language, compiler: &[&str], program: impl Fn(String, String) -> String) {
    let (folder, (field, points)) = (tempfile::tempdir().unwrap(), subject());
    let name = compiler
        .iter()
        .find(|word| word.starts_with("main."))
        .unwrap();
    std::fs::write(
        folder.path().join(name),
        program(field.to_source(language), listed(&points)),
    )
    .unwrap();
    if run(
        folder.path(),
        compiler[0],
        &[&compiler[1..], &["-o", "program.exe"]].concat(),
    )
    .is_some()
    {
        let printed = run(folder.path(), folder.path().join("program.exe"), &[]).unwrap();
        assert_values(&printed, &field, &points, 1e-12);
    }
}

#[test]
fn c_agrees() {
    let compiler = [
        "cc",
        "-std=c99",
        "-pedantic",
        "-Wall",
        "-Wextra",
        "-Werror",
        "main.c",
        "-lm",
    ];
    compare(Language::C, &compiler, |code, points| {
        format!(
            "{code}\n#include <stdio.h>\nstatic const double p[] = {{{points}}};\nint main(void) {{\n\
             for (size_t k = 0; k < sizeof p / sizeof *p; k += 3) printf(\"%.17g\\n\", implicit_solid(p + k));\n}}\n"
        )
    });
}

#[test]
fn rust_agrees() {
    compare(
        Language::Rust,
        &["rustc", "-Dwarnings", "--edition=2021", "main.rs"],
        |code, points| {
            format!(
                "mod field {{\n{code}}}\nfn main() {{\nfor p in [{points}].chunks(3) {{\n\
             println!(\"{{}}\", field::implicit_solid([p[0], p[1], p[2]]));\n}}\n}}\n"
            )
        },
    );
}

#[test]
fn glsl_is_valid_on_the_desktop_and_on_the_web() {
    let (folder, code) = (
        tempfile::tempdir().unwrap(),
        step("trolley")
            .field(0.1)
            .unwrap()
            .to_source(Language::Glsl),
    );
    for version in [
        "330 core",
        "300 es\nprecision highp float;\nprecision highp int;",
    ] {
        let main =
            "out vec4 colour;\nvoid main() { colour = vec4(implicit_solid(gl_FragCoord.xyz)); }";
        std::fs::write(
            folder.path().join("main.frag"),
            format!("#version {version}\n{code}{main}\n"),
        )
        .unwrap();
        run(folder.path(), "glslangValidator", &["main.frag"]);
    }
}

/// Opens a page without a screen or a network, with WebGL in software.
fn chromium(folder: &Path, page: &str, view: &str, task: &str) -> Option<String> {
    std::fs::write(folder.join("page.html"), page).unwrap();
    let (address, profile) = (
        format!("file://{}/page.html#{view}", folder.display()),
        format!("--user-data-dir={}/profile", folder.display()),
    );
    let mut arguments = vec![
        "--headless",
        "--use-angle=swiftshader",
        "--enable-unsafe-swiftshader",
        "--window-size=500,500",
        "--no-first-run",
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
        "--disable-quic",
        &profile,
        task,
        &address,
    ];
    // Chromium's sandbox does not start for root.
    if run(folder, "id", &["-u"])?.trim() == "0" {
        arguments.push("--no-sandbox");
    }
    run(folder, "chromium", &arguments)
}

/// Prints the field's value at each point, one pixel at a time.
const HARNESS: &str = r##"
const gl = document.createElement("canvas").getContext("webgl2"), program = gl.createProgram();
const vertex = "#version 300 es\nvoid main() { gl_Position = vec4(0, 0, 0, 1); gl_PointSize = 4.0; }";
const fragment = `#version 300 es\nprecision highp float; precision highp int;\n${code}
uniform vec3 point; out uint bits; void main() { bits = floatBitsToUint(implicit_solid(point)); }`;
for (const [kind, text] of [[gl.VERTEX_SHADER, vertex], [gl.FRAGMENT_SHADER, fragment]]) {
    const shader = gl.createShader(kind);
    gl.shaderSource(shader, text), gl.compileShader(shader), gl.attachShader(program, shader);
}
gl.linkProgram(program), gl.useProgram(program);
gl.bindTexture(gl.TEXTURE_2D, gl.createTexture());
for (const filter of [gl.TEXTURE_MIN_FILTER, gl.TEXTURE_MAG_FILTER]) gl.texParameteri(gl.TEXTURE_2D, filter, gl.NEAREST);
gl.texImage2D(gl.TEXTURE_2D, 0, gl.R32UI, width, table.length / width, 0, gl.RED_INTEGER, gl.UNSIGNED_INT, new Uint32Array(table));
const count = points.length / 3, buffer = gl.createRenderbuffer(), bits = new Uint32Array(4 * count);
gl.bindRenderbuffer(gl.RENDERBUFFER, buffer), gl.renderbufferStorage(gl.RENDERBUFFER, gl.R32UI, count, 1);
gl.bindFramebuffer(gl.FRAMEBUFFER, gl.createFramebuffer());
gl.framebufferRenderbuffer(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.RENDERBUFFER, buffer);
gl.enable(gl.SCISSOR_TEST);
for (let k = 0; k < count; k++) {
    gl.viewport(k, 0, 1, 1), gl.scissor(k, 0, 1, 1);
    gl.uniform3fv(gl.getUniformLocation(program, "point"), points.slice(3 * k, 3 * k + 3));
    gl.drawArrays(gl.POINTS, 0, 1);
}
gl.readPixels(0, 0, count, 1, gl.RGBA_INTEGER, gl.UNSIGNED_INT, bits);
document.body.textContent = new Float32Array(bits.buffer).filter((_, k) => k % 4 == 0).join(" ");
"##;

#[test]
fn glsl_agrees_in_single_precision() {
    let (folder, (field, points)) = (tempfile::tempdir().unwrap(), subject());
    let texture = field.texture();
    let page = format!(
        "<body><script>const code = {:?}, width = {}, table = {:?}, points = [{}];{HARNESS}</script>",
        field.to_source(Language::Glsl),
        texture.ncols(),
        texture.as_slice().unwrap(),
        listed(&points),
    );
    if let Some(document) = chromium(folder.path(), &page, "", "--dump-dom") {
        let printed = document
            .split("<body>")
            .nth(1)
            .unwrap()
            .split("</body>")
            .next()
            .unwrap();
        // A few roundings of coordinates near 400.
        assert_values(
            printed,
            &field,
            &points,
            4.0 * 400.0 * f64::from(f32::EPSILON),
        );
    }
}

#[test]
fn the_page_has_the_silhouette_of_the_plot() {
    let (folder, solid) = (tempfile::tempdir().unwrap(), step("bracket"));
    let page = solid.field(0.01).unwrap().to_page("bracket");
    let shot = |view: &str| {
        chromium(folder.path(), &page, view, "--screenshot=shot.png")?;
        Some(Image::new(
            &std::fs::read(folder.path().join("shot.png")).unwrap(),
        ))
    };
    let plotted = |options: PlotOptions| {
        Image::new(
            &plot::solid(&solid, &options.size(400, 400))
                .unwrap()
                .content,
        )
    };
    let (Some(whole), Some(cut)) = (shot("bare"), shot("bare&eye=1,0.6,0.2&cut=x&at=-0.8")) else {
        return;
    };
    assert!(whole.difference(&plotted(PlotOptions::new())) < 0.02);
    // The cut leaves a slice of the upright, and shows its face in red.
    assert!(cut.difference(&plotted(PlotOptions::new().eye([1.0, 0.6, 0.2]))) > 0.1);
    let reds = |image: &Image| {
        image
            .pixels
            .iter()
            .filter(|pixel| pixel[0] > pixel[2].saturating_add(40))
            .count()
    };
    assert!(reds(&whole) == 0 && reds(&cut) > 5000);
}

#[test]
fn names_stay_text() {
    let name = "</p><script>document.title=1</script>{{table}} & <!--";
    let text = std::fs::read_to_string(path("hollow-block.step"))
        .unwrap()
        .replace("'block'", &format!("'{name}'"));
    let field = Solid::from_bytes(text.as_bytes())
        .unwrap()
        .field(0.1)
        .unwrap();
    assert!(field.names().eq([name]));
    let page = field.to_page(name);
    assert_eq!(page.matches("<script").count(), 3);
    let folder = tempfile::tempdir().unwrap();
    if let Some(document) = chromium(folder.path(), &page, "", "--dump-dom") {
        let escaped = name
            .replace('&', "&amp;")
            .replace('<', "&lt;")
            .replace('>', "&gt;");
        assert_eq!(document.matches(&escaped).count(), 3);
        assert!(
            document.contains("Drag to turn"),
            "the page failed to start"
        );
    }
}
