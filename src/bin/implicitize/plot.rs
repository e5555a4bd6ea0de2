//! `implicitize plot`.

use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};

use clap::ValueEnum;
use implicitize::plot::{self, Coloring, Picture, PlotOptions};
use implicitize::{ApproximationOptions, Model, Options, Parametrization};

use crate::model::Source;
use crate::session::{Failure, Session};

/// A lone argument that ends in one of these is a file, even if there is no such file.
const MODEL_EXTENSIONS: [&str; 10] = ["step", "stp", "p21", "iges", "igs", "bpt", "txt", "json", "obj", "svg"];

#[derive(Clone, Copy, ValueEnum)]
enum ColorName {
    /// Neighbouring pieces differ
    Piece,
    /// The degree of each piece
    Degree,
    /// The proven bound of each piece, from blue to red
    Bound,
    /// One colour
    Plain,
}

#[derive(clap::Args)]
#[command(
    mut_arg("input", |arg| arg.value_name("FORMULAS|MODEL").help("One formula for each coordinate, or a model's file (- is standard input)")),
    mut_arg("domain", |arg| arg.help("One range for each parameter: 0:1,-2:2 [default: a period; else all reals for a curve, -1:1 for a surface]"))
)]
pub struct Arguments {
    #[command(flatten)]
    source: Source,
    /// The file to write: .svg for curves, .png for surfaces
    #[arg(long, value_name = "FILE")]
    output: PathBuf,
    /// Pixels, as 800 or 800x600, up to 4096 [default: 640 for curves, 1000 for surfaces]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    size: Option<[u32; 2]>,
    /// For curves, the ranges of x and y to show: -2:2,-1:3 [default: fitted]
    #[arg(long, value_name = "RANGES", value_parser = view)]
    view: Option<[[f64; 2]; 2]>,
    /// For surfaces, the direction towards the viewer; z is up [default: 0.45,-1,0.55]
    #[arg(long, value_name = "X,Y,Z", value_parser = eye)]
    eye: Option<[f64; 3]>,
    /// What the colour of a piece tells [default: piece for a model, plain for formulas]
    #[arg(long, alias = "colour", value_enum, ignore_case = true)]
    color: Option<ColorName>,
    /// Draw a curve's predicted Newton polygons beside the true one
    #[arg(long, conflicts_with_all = ["view", "eye", "color", "domain"])]
    support: bool,
}

fn numbers<T: std::str::FromStr, const N: usize>(text: &str, separators: &[char]) -> Option<[T; N]> {
    text.split(separators).map(|part| part.trim().parse().ok()).collect::<Option<Vec<_>>>()?.try_into().ok()
}

fn size(text: &str) -> Result<[u32; 2], &'static str> {
    let square = || numbers(text, &[]).map(|[side]| [side; 2]);
    numbers(text, &['x', 'X', ',']).or_else(square).ok_or("a size is one or two whole numbers, such as 800x600")
}

fn view(text: &str) -> Result<[[f64; 2]; 2], &'static str> {
    let ends = numbers(&text.replace("..", ":"), &[':', ',']);
    ends.map(|[a, b, c, d]| [[a, b], [c, d]]).ok_or("a view is two ranges, such as -2:2,-1:3")
}

fn eye(text: &str) -> Result<[f64; 3], &'static str> {
    numbers(text, &[',']).ok_or("a direction is three numbers, such as 1,-2,1")
}

fn extension(path: impl AsRef<Path>) -> String {
    path.as_ref().extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// Writes a file whole or not at all.
fn write_whole(path: &Path, bytes: &[u8]) -> std::io::Result<()> {
    let temporary = path.with_file_name(format!(".implicitize-{}.tmp", std::process::id()));
    let written = File::create_new(&temporary)?.write_all(bytes);
    written.and_then(|()| std::fs::rename(&temporary, path)).inspect_err(|_| drop(std::fs::remove_file(&temporary)))
}

impl Arguments {
    /// The path of the model, if the input is one.
    fn model_path(&self) -> Option<&str> {
        let [path] = &self.source.input[..] else { return None };
        (path == "-" || Path::new(path).exists() || MODEL_EXTENSIONS.contains(&&*extension(path))).then_some(path)
    }

    fn is_svg(&self) -> bool {
        extension(&self.output) == "svg"
    }

    fn cannot_write(&self, reason: impl std::fmt::Display) -> Failure {
        Failure::input(format!("cannot write {}: {reason}", self.output.display()))
    }

    /// Refuses a call that would fail, or lose the model, only after the work.
    fn check_output(&self) -> Result<(), Failure> {
        let folder = self.output.parent().filter(|folder| !folder.as_os_str().is_empty());
        let target = self.output.canonicalize().ok();
        if !self.is_svg() && extension(&self.output) != "png" {
            Err(self.cannot_write("the name must end in .svg for curves or .png for surfaces"))
        } else if folder.is_some_and(|folder| !folder.is_dir()) {
            Err(self.cannot_write("its folder does not exist"))
        } else if self.output.is_dir() {
            Err(self.cannot_write("it is a folder"))
        } else if target.is_some() && target == self.model_path().and_then(|path| Path::new(path).canonicalize().ok()) {
            Err(self.cannot_write("it is the model itself"))
        } else {
            Ok(())
        }
    }

    /// Refuses a format or an option that does not suit what there is to draw.
    fn check_kind(&self, has_curves: bool, has_surfaces: bool) -> Result<(), Failure> {
        match self.is_svg() {
            true if has_surfaces && !has_curves => Err(self.cannot_write("surfaces are drawn as .png")),
            false if has_curves && !has_surfaces => Err(self.cannot_write("curves are drawn as .svg")),
            true if self.eye.is_some() => Err(Failure::input("--eye is for surfaces; curves take --view")),
            false if self.view.is_some() => Err(Failure::input("--view is for curves; surfaces take --eye")),
            _ => Ok(()),
        }
    }

    fn options(&self, session: &Session) -> PlotOptions {
        let mut options = PlotOptions::new().seed(session.seed).progress(session.progress());
        if let Some([width, height]) = self.size {
            options = options.size(width, height);
        }
        if let Some([x, y]) = self.view {
            options = options.view(x, y);
        }
        if let Some(eye) = self.eye {
            options = options.eye(eye);
        }
        if !self.source.domain.is_empty() {
            options = options.domain(&self.source.domain);
        }
        options.coloring(match self.color {
            None if self.model_path().is_none() => Coloring::Plain,
            Some(ColorName::Plain) => Coloring::Plain,
            None | Some(ColorName::Piece) => Coloring::Piece,
            Some(ColorName::Degree) => Coloring::Degree,
            Some(ColorName::Bound) => Coloring::Bound,
        })
    }

    fn draw_model(&self, path: &str, options: PlotOptions, session: &Session) -> Result<(), Failure> {
        if self.support || !self.source.domain.is_empty() {
            return Err(Failure::input(format!("--support and --domain are for formulas, and {path} is a model")));
        }
        // A pipe can be read only once, so what it holds is known only after the approximation.
        if path != "-" && Path::new(path).is_file() {
            let model = self.source.read()?;
            let curves = model.ids().filter(|&id| model.curve(id).is_some()).count();
            self.check_kind(curves > 0, curves < model.ids().len())?;
        }
        let found = self.source.approximate(ApproximationOptions::new(), session)?;
        let has = |dimension: usize| found.pieces().any(|piece| piece.origin().len() == dimension);
        self.check_kind(has(2), has(3))?;
        if self.is_svg() {
            self.save(plot::model_curves(&found, &options.y_down(extension(path) == "svg"))?, session)
        } else {
            self.save(plot::model_surfaces(&found, &options)?, session)
        }
    }

    fn draw_formulas(&self, options: &PlotOptions, session: &Session) -> Result<(), Failure> {
        let Source { input, domain, .. } = &self.source;
        let formulas: Vec<_> = input.iter().map(|formula| formula.strip_prefix(' ').unwrap_or(formula)).collect();
        let shape = Parametrization::from_formulas(&formulas, &[])?;
        let coordinates = shape.coordinates().len();
        self.check_kind(coordinates == 2, coordinates == 3 && shape.parameters().len() == 2)?;
        if self.support && coordinates != 2 {
            Err(Failure::input("--support draws polygons, so it needs a plane curve"))
        } else if self.support {
            let support = shape.support(&Options::new().seed(session.seed).progress(session.progress()))?;
            self.save(plot::polygons(&support, options)?, session)
        } else if coordinates == 2 && self.color.is_some() {
            Err(Failure::input("--color is for pieces, and a curve from formulas has one equation"))
        } else if coordinates == 2 {
            self.save(plot::curve(&shape, options)?, session)
        } else if coordinates == 3 && Model::from_parametrization(&shape, domain).is_ok() {
            let found = self.source.approximate(ApproximationOptions::new(), session)?;
            self.save(plot::model_surfaces(&found, options)?, session)
        } else {
            self.save(plot::surface(&shape, options)?, session)
        }
    }

    fn save(&self, picture: Picture<impl AsRef<[u8]>>, session: &Session) -> Result<(), Failure> {
        let Picture { content, legend, warnings, .. } = picture;
        write_whole(&self.output, content.as_ref()).map_err(|error| self.cannot_write(error))?;
        warnings.iter().for_each(|warning| session.warn(format_args!("{warning}")));
        let entries: Vec<_> =
            legend.iter().map(|(color, meaning)| serde_json::json!({"color": color, "meaning": meaning})).collect();
        let output = self.output.to_string_lossy();
        session.print(&serde_json::json!({"output": output, "legend": entries, "warnings": warnings}), |out| {
            legend.iter().try_for_each(|(color, meaning)| writeln!(out, "{color}  {meaning}"))
        })
    }
}

pub fn run(arguments: &Arguments, session: &Session) -> Result<(), Failure> {
    let options = arguments.options(session);
    options.check()?;
    arguments.check_output()?;
    match arguments.model_path() {
        Some(path) => arguments.draw_model(path, options, session),
        None => arguments.draw_formulas(&options, session),
    }
}
