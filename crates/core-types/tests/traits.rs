//! The traits against the four shapes of model that they have to carry.

use core_types::nalgebra::{dmatrix, matrix};
use core_types::*;

struct CentreParams;
struct Centre<T>(Vec<T>);

impl<T: Float> FitUnsupervised<T> for CentreParams {
    type Model = Centre<T>;

    fn fit(&self, x: &dyn AsMatrix<T>) -> Result<Centre<T>> {
        Ok(Centre(x.as_matrix().row_mean().iter().copied().collect()))
    }
}

impl<T: Float> Transform<T> for Centre<T> {
    fn transform(&self, x: &dyn AsMatrix<T>) -> Result<Matrix<T>> {
        let x = x.as_matrix();
        check::model_input(x, self.0.len())?;
        Ok(x.map_with_location(|_, column, value| value - self.0[column]))
    }
}

struct NearestParams;
struct Nearest<T, Y>(Vec<(T, Y)>);

impl<T: Float, Y: Clone> Fit<T, Y> for NearestParams {
    type Model = Nearest<T, Y>;

    fn fit(&self, x: &dyn AsMatrix<T>, y: &[Y]) -> Result<Self::Model> {
        let mut model = Nearest(Vec::new());
        model.partial_fit(x, y)?;
        Ok(model)
    }
}

impl<T: Float, Y: Clone> PartialFit<T, Y> for Nearest<T, Y> {
    fn partial_fit(&mut self, x: &dyn AsMatrix<T>, y: &[Y]) -> Result<()> {
        let x = x.as_matrix();
        check::training_set(x, y.len())?;
        self.0
            .extend(x.column(0).iter().copied().zip(y.iter().cloned()));
        Ok(())
    }
}

impl<T: Float, Y: Clone> Predict<T> for Nearest<T, Y> {
    type Output = Y;

    fn predict(&self, x: &dyn AsMatrix<T>) -> Result<Vec<Y>> {
        let nearest = |&value: &T| {
            let gap = |known: &(T, Y)| (known.0 - value).abs().as_f64();
            self.0
                .iter()
                .min_by(|a, b| gap(a).total_cmp(&gap(b)))
                .unwrap()
                .1
                .clone()
        };
        Ok(x.as_matrix().column(0).iter().map(nearest).collect())
    }
}

#[test]
fn a_projection_fits_without_targets_on_any_layout() {
    let row_major = rows(&[1.0_f32, 10.0, 3.0, 30.0], 2).unwrap();
    let fixed_size = matrix![1.0_f32, 10.0; 3.0, 30.0];
    let larger = dmatrix![0.0_f32, 0.0, 0.0; 0.0, 1.0, 10.0; 0.0, 3.0, 30.0];
    let corner = larger.view((1, 1), (2, 2));
    for x in [&row_major as &dyn AsMatrix<f32>, &fixed_size, &corner] {
        let model = CentreParams.fit(x).unwrap();
        assert_eq!(model.transform_one(&[2.0, 25.0]).unwrap(), [0.0, 5.0]);
    }
}

#[test]
fn a_classifier_takes_string_labels_and_goes_on_learning() {
    let labels = vec!["low".to_owned(), "high".to_owned()];
    let mut model = NearestParams.fit(&dmatrix![0.0; 10.0], &labels).unwrap();
    assert_eq!(model.predict_one(&[6.0]).unwrap(), "high");
    model
        .partial_fit(&dmatrix![5.0], &["middle".to_owned()])
        .unwrap();
    assert_eq!(model.predict_one(&[6.0]).unwrap(), "middle");
}

#[test]
fn estimators_of_unknown_type_work_as_trait_objects() {
    fn fit_erased<E>(estimator: E) -> Box<dyn Predict<f64, Output = f64>>
    where
        E: Fit<f64, f64, Model: Predict<f64, Output = f64> + 'static>,
    {
        Box::new(estimator.fit(&dmatrix![0.0; 1.0], &[5.0, 7.0]).unwrap())
    }
    assert_eq!(fit_erased(NearestParams).predict_one(&[0.9]).unwrap(), 7.0);
}

#[test]
fn errors_name_the_cause() {
    let x = dmatrix![1.0, f64::NAN; f64::INFINITY, 2.0];
    assert_eq!(
        check::training_rows(x.as_matrix()).unwrap_err().to_string(),
        "the input has NaN at row 0, column 1; expected a finite number"
    );
    assert_eq!(
        check::model_input(x.as_matrix(), 3)
            .unwrap_err()
            .to_string(),
        "expected 3 columns, found 2"
    );
    assert!(rows(&[1.0, 2.0, 3.0], 2).is_err());
}

#[test]
fn empty_input_is_a_view_with_no_rows() {
    assert_eq!(rows::<f64>(&[], 3).unwrap().as_matrix().shape(), (0, 3));
    assert_eq!(row::<f64>(&[]).as_matrix().shape(), (1, 0));
    assert_eq!(Matrix::<f32>::zeros(0, 0).as_matrix().shape(), (0, 0));
    assert!(check::training_rows(Matrix::<f32>::zeros(0, 2).as_matrix()).is_err());
}

#[test]
fn nested_rows_are_matrices() {
    let array = [[1.0, 2.0, 3.0], [4.0, 5.0, 6.0]];
    let vectors: Vec<Vec<f64>> = array.iter().map(|row| row.to_vec()).collect();
    let slices: Vec<&[f64]> = vectors.iter().map(Vec::as_slice).collect();
    let inputs: [&dyn AsMatrix<f64>; 6] = [
        &array,
        &array.to_vec(),
        &&array[..],
        &vectors,
        &&vectors[..],
        &slices,
    ];
    for x in inputs {
        assert_eq!(
            x.dense().unwrap().as_matrix(),
            dmatrix![1.0, 2.0, 3.0; 4.0, 5.0, 6.0]
        );
        assert_eq!(x.to_rows(), array);
        assert_eq!(x.to_row_major(), array.as_flattened());
        // This model knows only `as_matrix`.
        assert_eq!(CentreParams.fit(x).unwrap().0, [2.5, 3.5, 4.5]);
    }
    let no_columns = vec![Vec::<f32>::new(); 2];
    assert_eq!(no_columns.dense().unwrap().as_matrix().shape(), (2, 0));
    assert_eq!(
        Vec::<Vec<f32>>::new().dense().unwrap().as_matrix().shape(),
        (0, 0)
    );
}

#[test]
fn ragged_rows_are_an_error() {
    let ragged = vec![vec![1.0, 2.0], vec![3.0], vec![4.0, 5.0, 6.0]];
    assert_eq!(
        ragged.dense().unwrap_err().to_string(),
        "the number of values is 1 in row 1; expected 2, as in row 0"
    );
    assert!(NearestParams.fit(&ragged, &[1, 2, 3]).is_err());
}

#[cfg(feature = "ndarray")]
#[test]
fn ndarray_views_keep_their_values_in_any_layout() {
    use ndarray::s;
    let x = ndarray::Array2::from_shape_fn((4, 3), |(i, j)| (10 * i + j) as f64);
    for view in [
        x.view(),
        x.t(),
        x.slice(s![..;2, 1..]),
        x.slice(s![..;-1, ..]),
        x.slice(s![1..2, ..]),
        x.slice(s![.., 1..2]),
        x.slice(s![..0, ..]),
    ] {
        let expected = Matrix::from_fn(view.nrows(), view.ncols(), |i, j| view[(i, j)]);
        assert_eq!(view.dense().unwrap().as_matrix(), expected);
    }
}

#[test]
fn fit_transform_gives_the_model_and_its_rows() {
    let (model, centred) = CentreParams
        .fit_transform(&[[1.0, 10.0], [3.0, 30.0]])
        .unwrap();
    assert_eq!(model.0, [2.0, 20.0]);
    assert_eq!(centred.to_rows(), [[-1.0, -10.0], [1.0, 10.0]]);
}

#[test]
fn references_and_boxes_stand_in_for_a_model() {
    struct Dealt;
    impl Cluster<f64> for Dealt {
        fn cluster(&self, x: &dyn AsMatrix<f64>) -> Result<Vec<usize>> {
            self.cluster_with_count(x, 1)
        }
        fn cluster_with_count(&self, x: &dyn AsMatrix<f64>, count: usize) -> Result<Vec<usize>> {
            Ok((0..x.to_rows().len()).map(|row| row % count).collect())
        }
    }
    fn in_two(method: impl Cluster<f64>) -> Vec<usize> {
        method.cluster_with_count(&[[0.0]; 3], 2).unwrap()
    }
    assert_eq!(in_two(&Dealt), [0, 1, 0]);
    assert_eq!(
        in_two(Box::new(Dealt) as Box<dyn Cluster<f64> + Send + Sync>),
        [0, 1, 0]
    );

    fn answer(settings: impl Fit<f64, u8, Model: Predict<f64, Output = u8>>) -> u8 {
        let model = settings.fit(&[[0.0], [1.0]], &[5, 7]).unwrap();
        model.predict_one(&[0.9]).unwrap()
    }
    let boxed: Box<dyn Fit<f64, u8, Model = Nearest<f64, u8>>> = Box::new(NearestParams);
    assert_eq!((answer(&boxed), answer(boxed)), (7, 7));
}

#[test]
fn a_models_own_classes_method_needs_no_float_type_behind_two_references() {
    struct Sure([u8; 1]);
    impl Sure {
        fn classes(&self) -> &[u8] {
            &self.0
        }
    }
    impl<T: Float> Predict<T> for Sure {
        type Output = u8;
        fn predict(&self, x: &dyn AsMatrix<T>) -> Result<Vec<u8>> {
            Ok(self.0.repeat(x.to_rows().len()))
        }
    }
    impl<T: Float> PredictProba<T> for Sure {
        fn classes(&self) -> &[u8] {
            &self.0
        }
        fn predict_proba(&self, x: &dyn AsMatrix<T>) -> Result<Matrix<T>> {
            Ok(Matrix::repeat(x.to_rows().len(), 1, T::cast(1.0)))
        }
    }
    let models = [Sure([3]), Sure([4])];
    let found = models.iter().find(|model| model.classes() == [4]).unwrap();
    fn first_class(model: impl PredictProba<f64, Output = u8>) -> u8 {
        model.classes()[0]
    }
    assert_eq!(first_class(found as &dyn PredictProba<f64, Output = u8>), 4);
}
