//! The arguments of every command that takes points.

use implicitize::ndarray::Array2;
use implicitize::points_from_bytes;

use crate::files::read_bytes;
use crate::numbers::{Point, point};
use crate::session::Failure;

#[derive(clap::Args)]
pub struct Points {
    /// A point; give the option once for each
    #[arg(long, value_name = "X,Y[,Z]", value_parser = point, required_unless_present = "points")]
    point: Vec<Point>,
    /// The points, one to a line or as a .npy array; - is standard input
    #[arg(long, value_name = "FILE", conflicts_with = "point")]
    points: Option<String>,
}

impl Points {
    /// The file that lists them, if one does.
    pub fn path(&self) -> Option<&str> {
        self.points.as_deref()
    }

    pub fn read(&self, dimension: usize) -> Result<Array2<f64>, Failure> {
        if let Some(path) = &self.points {
            return points_from_bytes(&read_bytes(path)?, dimension)
                .map_err(|error| Failure::from(error).at(path));
        }
        if self
            .point
            .iter()
            .any(|Point(point)| point.len() != dimension)
        {
            return Err(Failure::input(format!(
                "--point: a point of this model needs {dimension} numbers"
            )));
        }
        Ok(Array2::from_shape_fn(
            (self.point.len(), dimension),
            |(row, axis)| self.point[row].0[axis],
        ))
    }
}
