//! `implicitize plot`.

use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};

use clap::ValueEnum;
use implicitize::plot::{self, Coloring, Picture, PlotOptions};
use implicitize::{ApproximationOptions, Model};

use crate::formulas::Formulas;
use crate::model::{Pieces, range, read_model};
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
    mut_arg("formulas", |arg| arg.value_name("FORMULAS|MODEL").help("One formula for each coordinate, or a model's file (- is standard input)"))
)]
pub struct Arguments {
    #[command(flatten)]
    formulas: Formulas,
    /// One range for each parameter: 0:1,-2:2 [default: a period; else all reals for a curve, -1:1 for a surface]
    #[arg(long, value_name = "RANGES", value_delimiter = ',', value_parser = range)]
    domain: Vec<[f64; 2]>,
    #[command(flatten)]
    pieces: Pieces,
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
        let [path] = &self.formulas.text.formulas[..] else { return None };
        (path == "-" || Path::new(path).exists() || MODEL_EXTENSIONS.contains(&&*extension(path))).then_some(path)
    }

    fn is_svg(&self) -> bool {
        extension(&self.output) == "svg"
    }

    fn cannot_write(&self, reason: impl std::fmt::Display) -> Failure {
        Failure::input(format!("cannot write {}: {reason}", self.output.display()))
    }

    /// Refuses a call that would fail, or lose the input, only after the work.
    fn check_output(&self) -> Result<(), Failure> {
        let folder = self.output.parent().filter(|folder| !folder.as_os_str().is_empty());
        let target = self.output.canonicalize().ok();
        let input = self.model_path().map(Path::new).or(self.formulas.text.file.as_deref());
        if !self.is_svg() && extension(&self.output) != "png" {
            Err(self.cannot_write("the name must end in .svg for curves or .png for surfaces"))
        } else if folder.is_some_and(|folder| !folder.is_dir()) {
            Err(self.cannot_write("its folder does not exist"))
        } else if self.output.is_dir() {
            Err(self.cannot_write("it is a folder"))
        } else if target.is_some() && target == input.and_then(|path| path.canonicalize().ok()) {
            Err(self.cannot_write("it is the input itself"))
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
        if !self.domain.is_empty() {
            options = options.domain(&self.domain);
        }
        if let Some(limit) = self.formulas.max_monomials {
            options = options.max_monomials(limit);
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
        let for_formulas = [
            ("--support", self.support),
            ("--domain", !self.domain.is_empty()),
            ("--constants", !self.formulas.text.constants.is_empty()),
            ("--max-monomials", self.formulas.max_monomials.is_some()),
        ];
        if let Some((option, _)) = for_formulas.iter().find(|(_, is_given)| *is_given) {
            return Err(Failure::input(format!("{option} is for formulas, and {path} is a model")));
        }
        let model = read_model(path)?;
        let curves = model.ids().filter(|&id| model.curve(id).is_some()).count();
        self.check_kind(curves > 0, curves < model.ids().len())?;
        let found = self.pieces.approximate(&model, path, ApproximationOptions::new(), session)?;
        if self.is_svg() {
            self.save(plot::model_curves(&found, &options.y_down(extension(path) == "svg"))?, session)
        } else {
            self.save(plot::model_surfaces(&found, &options)?, session)
        }
    }

    fn draw_formulas(&self, options: &PlotOptions, session: &Session) -> Result<(), Failure> {
        let shape = self.formulas.read()?;
        let (is_plane, is_cut) = (shape.coordinates().len() == 2, self.pieces != Pieces::default());
        self.check_kind(is_plane, shape.coordinates().len() == 3 && shape.parameters().len() == 2)?;
        let misuses = [
            (self.support && !is_plane, "--support draws polygons, so it needs a plane curve"),
            (self.color.is_some() && is_plane, "--color is for pieces, and a curve from formulas has one equation"),
            (
                self.formulas.max_monomials.is_some() && !is_plane,
                "--max-monomials is for the equation of a plane curve, and a surface is drawn from pieces",
            ),
            (
                is_cut && (is_plane || self.domain.is_empty()),
                "--tolerance, --max-degree and --max-pieces are for a model, or for a rational surface with --domain",
            ),
        ];
        if let Some((_, message)) = misuses.iter().find(|(applies, _)| *applies) {
            Err(Failure::input(message))
        } else if self.support {
            self.save(plot::polygons(&shape.support(&self.formulas.options(session))?, options)?, session)
        } else if is_plane {
            self.save(plot::curve(&shape, options)?, session)
        } else if is_cut {
            let model = Model::from_parametrization(&shape, &self.domain).map_err(|error| {
                let failure = Failure::from(error);
                Failure {
                    message: format!("with --tolerance, --max-degree or --max-pieces: {}", failure.message),
                    ..failure
                }
            })?;
            let found = self.pieces.approximate(&model, "the formulas", ApproximationOptions::new(), session)?;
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
