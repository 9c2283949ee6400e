//! The forecaster's exports.

mod device;
mod host;
#[cfg(feature = "burn")]
mod pretrained;
mod tables;

use js_sys::{Array, Uint8Array};
use wasm_bindgen::prelude::*;

use super::convert::{self, Rejection, extended, object, parse_options, to_js};
use host::{Host, Services};
use scoregrad_forecast::evaluate::{self, BacktestPlan};
use scoregrad_forecast::model::{self, forecast, store};
use tables::{forecast_to_js, parse_table};

#[wasm_bindgen]
pub async fn fit(table: JsValue, options: JsValue, host: Host) -> Result<JsValue, Rejection> {
    let services = Services::new(host)?;
    let (model, notes) = model::fit::fit(parse_table(&table)?, &parse_options(options)?, &services.job()).await?;
    let bytes = Uint8Array::from(&store::save(&model)?[..]);
    Ok(object(&[("model", bytes.into()), ("info", to_js(&model.info())), ("notes", to_js(&notes))]))
}

#[wasm_bindgen(js_name = futureTimes)]
pub fn future_times(table: JsValue, options: JsValue) -> Result<JsValue, Rejection> {
    Ok(convert::floats(&model::fit::future_times(parse_table(&table)?, &parse_options(options)?)?))
}

#[wasm_bindgen(js_name = inspectModel)]
pub fn inspect_model(model: &[u8]) -> Result<JsValue, Rejection> {
    Ok(to_js(&store::load(model)?.info()))
}

#[wasm_bindgen(js_name = forecast)]
pub async fn sample_paths(
    model: Vec<u8>,
    history: JsValue,
    future: JsValue,
    options: JsValue,
    first_path: usize,
    host: Host,
) -> Result<JsValue, Rejection> {
    let (model, services) = (store::load(&model)?, Services::new(host)?);
    let future = if future.is_undefined() { None } else { Some(parse_table(&future)?) };
    let job = services.job();
    let sampled =
        forecast::forecast(&model, parse_table(&history)?, future, &parse_options(options)?, first_path, &job).await?;
    Ok(forecast_to_js(&sampled))
}

#[wasm_bindgen]
pub async fn trace(
    model: Vec<u8>,
    history: JsValue,
    future: JsValue,
    series: Vec<String>,
    options: JsValue,
    host: Host,
) -> Result<JsValue, Rejection> {
    let future = if future.is_undefined() { None } else { Some(parse_table(&future)?) };
    let (model, services) = (store::load(&model)?, Services::new(host)?);
    let job = services.job();
    let moments =
        forecast::trace(&model, parse_table(&history)?, future, &series, &parse_options(options)?, &job).await?;
    let with_values =
        |moment: &forecast::Moment| extended(to_js(moment), &[("values", convert::floats(&moment.values))]);
    Ok(moments.iter().map(with_values).collect::<Array>().into())
}

#[wasm_bindgen]
pub async fn explain(
    model: Vec<u8>,
    history: JsValue,
    future: JsValue,
    options: JsValue,
    host: Host,
) -> Result<JsValue, Rejection> {
    let (model, services) = (store::load(&model)?, Services::new(host)?);
    let future = if future.is_undefined() { None } else { Some(parse_table(&future)?) };
    let (history, options) = (parse_table(&history)?, parse_options(options)?);
    Ok(to_js(&model::explain::explain(&model, history, future, &options, &services.job()).await?))
}

fn backtest_plan(options: JsValue) -> Result<BacktestPlan, Rejection> {
    let (fitting, sampling) = (parse_options(options.clone())?, parse_options(options.clone())?);
    Ok(BacktestPlan { fitting, sampling, options: parse_options(options)? })
}

#[wasm_bindgen(js_name = trainForBacktest)]
pub async fn train_for_backtest(table: JsValue, options: JsValue, host: Host) -> Result<JsValue, Rejection> {
    let services = Services::new(host)?;
    let trained = backtest_plan(options)?.train(parse_table(&table)?, &services.job()).await?;
    Ok(object(&[
        ("model", Uint8Array::from(&store::save(&trained.model)?[..]).into()),
        ("info", to_js(&trained.model.info())),
        ("notes", to_js(&trained.notes)),
        ("windows", trained.windows.into()),
        ("season", trained.season.into()),
        ("compared", to_js(&trained.compared)),
    ]))
}

#[wasm_bindgen(js_name = checkWindows)]
pub async fn check_windows(
    model: Vec<u8>,
    table: JsValue,
    options: JsValue,
    first: usize,
    count: usize,
    host: Host,
) -> Result<Array, Rejection> {
    let (model, plan, services) = (store::load(&model)?, backtest_plan(options)?, Services::new(host)?);
    let windows = plan.check(&model, parse_table(&table)?, first..first + count, &services.job()).await?;
    let windows = windows
        .into_iter()
        .map(|window| object(&[("paths", forecast_to_js(&window.forecast)), ("sums", convert::floats(&window.sums))]));
    Ok(windows.collect())
}

#[wasm_bindgen]
pub fn scores(series: Vec<String>, sums: &[f64]) -> JsValue {
    to_js(&evaluate::scores(&series, sums))
}

#[wasm_bindgen(js_name = detectAnomalies)]
pub async fn detect_anomalies(
    model: Option<Vec<u8>>,
    table: JsValue,
    options: JsValue,
    host: Host,
) -> Result<JsValue, Rejection> {
    let (model, services) = (model.as_deref().map(store::load).transpose()?, Services::new(host)?);
    let (fitting, sampling) = (parse_options(options.clone())?, parse_options(options.clone())?);
    let job = services.job();
    let found =
        evaluate::detect_anomalies(model, parse_table(&table)?, &fitting, &sampling, &parse_options(options)?, &job)
            .await?;
    Ok(to_js(&found))
}
