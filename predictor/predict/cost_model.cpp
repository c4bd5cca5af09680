// Three regressions. Errors count relative to their run's size, so that no run drowns the others.
#include "predictor/predict/cost_model.hpp"

#include <algorithm>
#include <cmath>

namespace approxgen::predictor {
namespace {

Regression fit_supersteps(std::span<const TrainingRun> runs) {
  std::vector<Observation> observations;
  std::size_t group = 0;
  for (const TrainingRun& run : runs) {
    const double total = run.profile->superstep_seconds();
    if (total <= 0) continue;
    const double mean = total / static_cast<double>(run.profile->steps.size());
    for (const Step& step : run.profile->steps) {
      const Features work = step.critical_work();
      // Misses cost at least what was measured for them, whether or not the samples have enough to show it.
      const double seconds = step.seconds - std::min(work[feature::miss_seconds], step.seconds / 2);
      observations.push_back({.features = {work.begin(), work.end()},
                              .target = seconds,
                              .weight = run.weight / (total * std::max(mean, step.seconds)),
                              .group = group});
    }
    ++group;
  }
  Regression regression = fit_by_forward_selection(observations);
  regression.coefficients.resize(feature::count);
  regression.coefficients[feature::miss_seconds] += 1;
  for (std::vector<double>& coefficients : regression.without_group) coefficients[feature::miss_seconds] += 1;
  return regression;
}

std::vector<double> size_features(const GraphTraits& graph) { return {graph.vertices, graph.arcs, 1}; }

Regression fit_to_size(std::span<const TrainingRun> runs, double Profile::* figure) {
  std::vector<Observation> observations;
  for (const TrainingRun& run : runs) {
    const double target = run.profile->*figure;
    if (target <= 0) continue;
    observations.push_back(
        {size_features(run.profile->graph), target, run.weight / (target * target), observations.size()});
  }
  return fit_by_forward_selection(observations);
}

}  // namespace

CostModel::CostModel(std::span<const TrainingRun> runs)
    : supersteps_(fit_supersteps(runs)),
      setup_(fit_to_size(runs, &Profile::setup_seconds)),
      memory_(fit_to_size(runs, &Profile::memory_bytes)) {}

Uncertain CostModel::seconds(const Features& work) const {
  const double all = dot(supersteps_.coefficients, work);
  double squares = 0;
  for (const std::vector<double>& coefficients : supersteps_.without_group) {
    const double without = dot(coefficients, work);
    if (all > 0 && without > 0) squares += std::pow(std::log(without / all), 2);
  }
  return {all, std::sqrt(squares /
                         static_cast<double>(std::max<std::size_t>(1, supersteps_.without_group.size())))};
}

double CostModel::setup_seconds(const GraphTraits& graph) const {
  return dot(setup_.coefficients, size_features(graph));
}

double CostModel::memory_bytes(const GraphTraits& graph) const {
  return dot(memory_.coefficients, size_features(graph));
}

}  // namespace approxgen::predictor
