#include "predictor/evaluate/forecast.hpp"

#include <algorithm>
#include <cmath>

#include <approxgen/detail/executor.hpp>

#include "predictor/evaluate/candidates.hpp"
#include "runtime/engine/sampling.hpp"

namespace approxgen::detail {
namespace {

// The share of the in-edges that sampling would read, from the degrees of evenly spaced arcs' receivers.
double share_read(const Graph& graph, const approx::SampleKnobs& knobs) {
  constexpr EdgeIndex points = 256;
  const EdgeIndex* offsets = graph.in().offsets;
  if (graph.arc_count() == 0) return 1;
  double total = 0;
  for (EdgeIndex point = 0; point < points; ++point) {
    const EdgeIndex arc = (2 * point + 1) * graph.arc_count() / (2 * points);
    const EdgeIndex* end = std::upper_bound(offsets, offsets + graph.vertex_count() + 1, arc);
    const auto degree = static_cast<std::uint32_t>(end[0] - end[-1]);
    if (degree < smallest_sampled(knobs)) {
      total += 1;
    } else if (knobs.min_sample == 0 && degree < knobs.rate) {
      total += 1.0 / knobs.rate;
    } else {
      total += static_cast<double>(most_sampled(degree, knobs)) / degree;
    }
  }
  return total / points;
}

double messages_read(const RunResult& run) {
  double total = 0;
  for (const Superstep& step : run.supersteps) total += static_cast<double>(step.total.messages_read);
  return total;
}

double root_mean_square(const std::vector<double>& errors) {
  double total = 0;
  for (const double error : errors) total += error * error;
  return std::sqrt(total / static_cast<double>(errors.size()));
}

}  // namespace

Forecaster::Forecaster(const ProgramInfo& program, const Graph& whole, const std::deque<Rung>& rungs,
                       const std::optional<Rung>& witness)
    : program_(program), whole_(whole.along(program.flow)), rungs_(rungs), witness_(witness) {}

Forecaster::Scale Forecaster::scale_of(const Rung& rung) const {
  const Graph sample = rung.graph().along(program_.flow);
  return {std::max(1.0, 1.0 * whole_.vertex_count()) / std::max(1.0, 1.0 * sample.vertex_count()),
          static_cast<double>(whole_.arc_count() + 1) / static_cast<double>(sample.arc_count() + 1)};
}

// The most time that sampling was seen to save per message left out. The rest of a run's time is its
// vertices'.
double Forecaster::seconds_per_message(const Rung& rung) const {
  const double all = messages_read(rung.exact());
  if (all == 0) return 0;
  // Without that evidence, a vertex is taken to cost as much as this many messages.
  constexpr double vertex_cost = 8;
  double vertices = 0;
  for (const Superstep& step : rung.exact().supersteps)
    vertices += static_cast<double>(step.total.active_vertices);
  double most = rung.exact_seconds() / (all + vertex_cost * vertices);
  for (const auto& [spec, trial] : rung.trials()) {
    const double saved = all - messages_read(trial.run);
    if (trial.failed || trial.run.supersteps.size() != rung.exact().supersteps.size() || saved < all / 2)
      continue;
    most = std::max(most, (rung.exact_seconds() - trial.run.seconds()) / saved);
  }
  return std::min(most, rung.exact_seconds() / all);
}

// A sample's degrees are not the whole graph's. So messages and vertices are scaled apart, and the share that
// sampling reads is worked out again.
double Forecaster::whole_seconds(const Rung& rung, const RunResult& run, const Variant& variant) const {
  if (rung.whole()) return run.seconds();
  const Scale scale = scale_of(rung);
  const double per_message = seconds_per_message(rung);
  const approx::SampleKnobs& knobs = variant.knobs.sample;
  const double read_change =
      knobs.rate > 1 ? share_read(whole_, knobs) / share_read(rung.graph().along(program_.flow), knobs) : 1;
  double seconds = run.prepare_seconds * scale.arcs + run.init.seconds * scale.vertices;
  for (const Superstep& step : run.supersteps) {
    const double reading =
        std::min(step.seconds, per_message * static_cast<double>(step.total.messages_read));
    seconds += reading * scale.arcs * (step.sample_rate > 1 ? read_change : 1) +
               (step.seconds - reading) * scale.vertices;
  }
  return seconds;
}

double Forecaster::exact_seconds() const { return whole_seconds(rungs_.back(), rungs_.back().exact(), {}); }

Estimate Forecaster::time_ratio(const Rung& rung, const Trial& trial, const Variant& variant) const {
  const double exact = whole_seconds(rung, rung.exact(), {});
  // The split into messages and vertices charges a run's fixed costs to its vertices, and so overstates them.
  constexpr double trust_in_split = 0.65;
  const double ratio = exact > 0
                           ? std::pow(whole_seconds(rung, trial.run, variant) / exact, trust_in_split) *
                                 std::pow(trial.run.seconds() / rung.exact_seconds(), 1 - trust_in_split)
                           : 1;
  const double clock_noise = trial.errors.size() > 1 ? 0.06 : 0.12;
  const double spread = 1 + clock_noise + 0.06 * std::log(std::max(1.0, scale_of(rung).arcs));
  return {ratio, ratio / spread, ratio * spread};
}

bool Forecaster::is_noisy(const Variant& variant) const {
  return is_random(variant) && program_.metric == metric_name(Metric::summary) &&
         !program_.facts.sample_one_sided && rungs_.back().exact().supersteps.size() < 3;
}

bool Forecaster::supersteps_grow() const {
  if (rungs_.size() < 2) return false;
  const auto supersteps = [&](std::size_t back) {
    return static_cast<double>(rungs_[rungs_.size() - back].exact().supersteps.size());
  };
  return supersteps(1) > 1.3 * supersteps(2) + 2;
}

// The whole graph's error, were it to fall from this sample's as fast as can be believed.
double Forecaster::least_error_after(const Rung& rung, const Variant& variant, double steepest_fall) const {
  const Trial* trial = rung.find(variant);
  if (trial == nullptr || trial->errors.empty()) return 0;
  return root_mean_square(trial->errors) * std::pow(std::max(1.0, scale_of(rung).arcs), -steepest_fall);
}

Estimate Forecaster::error(std::size_t rung_index, const Variant& variant) const {
  const Rung& rung = rungs_[rung_index];
  const std::vector<double>& errors = rung.find(variant)->errors;
  const auto [least, most] = std::ranges::minmax(errors);
  const double typical = root_mean_square(errors);
  if (rung.whole()) {
    // The first draw is the very one that the run will make.
    return {errors.front(), least, is_random(variant) ? std::max(most, 1.1 * errors.front()) : most};
  }

  const double scale = std::max(1.0, scale_of(rung).arcs);
  if (is_noisy(variant) && least < 0.7 * most) {
    // Draws that scatter show noise rather than bias, and noise in a total averages out as the graph grows.
    const double deviation = typical / std::sqrt(scale);
    return {0.8 * deviation, 0.1 * deviation, 2.2 * typical * std::pow(scale, -0.4)};
  }

  // Error follows a power of the size. A falling trend is believed only by half, and without one a slow rise
  // is assumed.
  double trend = 0;
  double cautious_trend = 0.25;
  for (std::size_t index = rung_index; index-- > 0;) {
    const Trial* smaller = rungs_[index].find(variant);
    const double growth = scale_of(rungs_[index]).arcs / scale_of(rung).arcs;
    if (smaller == nullptr || smaller->failed || growth < 2 || typical == 0) continue;
    const double before = std::max(root_mean_square(smaller->errors), typical / growth);
    trend = std::max(-0.5, std::log(typical / before) / std::log(growth));
    cautious_trend = (trend < 0 ? trend / 2 : trend) + 0.1;
    break;
  }
  const double value = typical * std::pow(scale, trend < 0 ? trend : trend / 2);
  const double noise = !is_random(variant)  ? 1
                       : errors.size() == 1 ? 1.25
                                            : 1 + (most - least) / (most + 1e-300);
  double high = std::max(value, typical * std::pow(scale, cautious_trend)) * noise * 1.15;
  // One sample can be far kinder than the graph: a dense core settles at once, where the whole may not.
  if (rung_index > 0) high = std::max(high, least_error_after(rungs_[rung_index - 1], variant, 0.25));
  if (witness_) high = std::max(high, least_error_after(*witness_, variant, 0));
  // A superstep's number means nothing on a graph that needs many more of them.
  if ((variant.stop_after || variant.schedule.until) && supersteps_grow()) high = std::max(high, 1.0);
  const double most_possible = program_.metric == metric_name(Metric::normalized_l0) ? 1 : high;
  const double likely = std::min(value, most_possible);
  return {likely, likely / (1.5 * noise * std::pow(scale, 0.2)), std::min(high, most_possible)};
}

std::optional<Forecast> Forecaster::forecast(const Variant& variant) const {
  for (std::size_t index = rungs_.size(); index-- > 0;) {
    const Trial* trial = rungs_[index].find(variant);
    if (trial == nullptr) continue;
    if (trial->failed) return std::nullopt;
    return Forecast{time_ratio(rungs_[index], *trial, variant), error(index, variant), &rungs_[index], trial};
  }
  return std::nullopt;
}

}  // namespace approxgen::detail
