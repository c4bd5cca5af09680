#include "predictor/evaluate/rung.hpp"

#include <algorithm>
#include <cmath>

#include <approxgen/error.hpp>

namespace approxgen::detail {
namespace {

// A trial is cut short past this multiple of the exact run's time, with an allowance for a noisy clock.
constexpr double slowest_trial = 2;
constexpr double clock_allowance = 0.02;

}  // namespace

Rung::Rung(const Program& program, const Graph& sample, const Graph& whole, RunOptions options,
           double repeat_below)
    : program_(&program),
      options_(std::move(options)),
      whole_(sample.vertex_count() == whole.vertex_count()) {
  options_.variant = {};
  options_.on_superstep = nullptr;
  if (!whole_) options_.sample_ratio = static_cast<double>(sample.vertex_count()) / whole.vertex_count();
  exact_ = program.run(sample, options_);
  seconds_spent_ = exact_seconds();
  if (exact_seconds() < repeat_below) retime();
}

void Rung::retime() {
  RunResult again = program_->run(graph(), options_);
  seconds_spent_ += again.seconds();
  if (again.seconds() < exact_seconds()) exact_ = std::move(again);
}

const Trial* Rung::find(const Variant& variant) const {
  const auto found = trials_.find(variant.spec());
  return found == trials_.end() ? nullptr : &found->second;
}

const Trial& Rung::trial(const Variant& variant, std::size_t draws) {
  Trial& trial = trials_[variant.spec()];
  while (!trial.failed && trial.errors.size() < draws) run_draw(variant, trial);
  return trial;
}

void Rung::run_draw(const Variant& variant, Trial& trial) {
  RunOptions options = options_;
  options.variant = variant;
  options.draw += trial.errors.size();
  double spent = 0;
  options.on_superstep = [&](std::size_t index, const Superstep& step) {
    spent += step.seconds;
    if (index > 0 && spent > slowest_trial * exact_seconds() + clock_allowance) {
      throw Error("it took far longer than the exact run");
    }
  };
  try {
    RunResult run = program_->run(graph(), options);
    seconds_spent_ += run.seconds();
    const double error = program_->error(exact_, run);
    if (!std::isfinite(error)) throw Error("its result is not a number");
    for (const Superstep& step : run.supersteps)
      trial.signal = std::max(trial.signal, step.local_error.value_or(0));
    run.values.reset();
    if (trial.errors.empty() || run.seconds() < trial.run.seconds()) trial.run = std::move(run);
    trial.errors.push_back(error);
  } catch (const Error& error) {
    trial.failed = true;
    trial.failure = error.what();
  }
}

}  // namespace approxgen::detail
