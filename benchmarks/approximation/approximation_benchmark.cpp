// Measures what approximation buys: whether recommendations keep their budget, and what given variants cost.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <numeric>
#include <span>

#include <approxgen/error.hpp>
#include <approxgen/graph_io.hpp>

#include "predictor/evaluate/validate.hpp"

namespace {

using namespace approxgen;

constexpr const char* usage = R"(Usage: approxgen-bench-approximation COMMAND
  budget [PROGRAM...] -- GRAPH...    Evaluates at 1%, validates, and sums up. All programs by default.
  sweep PROGRAM GRAPH [ARGUMENT...]  Time and error of each SPEC given; NAME=VALUE sets a parameter.
                                     With no SPEC, a grid of rates and degree and iteration thresholds.
)";

double median(std::vector<double> numbers) {
  if (numbers.empty()) return NAN;
  std::ranges::sort(numbers);
  return numbers[numbers.size() / 2];
}

// Kendall's tau-b.
template <class Predicted, class Measured>
void add_rank_agreement(const std::vector<RankedVariant>& rows, Predicted predicted, Measured measured,
                        std::vector<double>& taus) {
  double agreement = 0;
  double untied_predicted = 0;
  double untied_measured = 0;
  const auto sign = [](double difference) { return difference > 0 ? 1 : difference < 0 ? -1 : 0; };
  for (const RankedVariant& a : rows) {
    for (const RankedVariant& b : rows) {
      if (!a.measured || !b.measured) continue;
      const int by_prediction = sign(predicted(a) - predicted(b));
      const int by_measurement = sign(measured(a) - measured(b));
      agreement += by_prediction * by_measurement;
      untied_predicted += std::abs(by_prediction);
      untied_measured += std::abs(by_measurement);
    }
  }
  if (rows.size() >= 3 && untied_predicted * untied_measured > 0) {
    taus.push_back(agreement / std::sqrt(untied_predicted * untied_measured));
  }
}

struct Accuracy {
  std::vector<double> time_taus;
  std::vector<double> error_taus;
  std::vector<double> time_errors;

  void add(const std::vector<RankedVariant>& rows) {
    using Row = const RankedVariant&;
    add_rank_agreement(
        rows, [](Row row) { return row.time_ratio.value; }, [](Row row) { return row.measured->time_ratio; },
        time_taus);
    add_rank_agreement(
        rows, [](Row row) { return row.error.value; }, [](Row row) { return row.measured->error; },
        error_taus);
    for (const RankedVariant& row : rows) {
      if (!row.measured || row.variant.exact()) continue;
      time_errors.push_back(std::abs(row.time_ratio.value / row.measured->time_ratio - 1));
    }
  }

  void print(const char* kind) const {
    const auto mean = [](const std::vector<double>& all) {
      return std::reduce(all.begin(), all.end()) / static_cast<double>(all.size());
    };
    fmt::print(
        "{} ({} tables): mean tau {:.2f} for time, {:.2f} for error; median error of time ratio {:.0f}%\n",
        kind, time_taus.size(), mean(time_taus), mean(error_taus), 100 * median(time_errors));
  }
};

struct Totals {
  int runs = 0;
  int within = 0;
  double worst_error = 0;
  double slowest = 0;
  Accuracy on_samples;
  Accuracy on_whole;
};

// Returns the speed-up.
double measure_recommendation(const Program& program, const Graph& graph, const std::string& name,
                              Totals& totals) {
  const EvaluateOptions options;
  Evaluation evaluation = evaluate(program, graph, options);
  const Variant chosen = evaluation.best().variant;
  detail::validate(program, graph, options, evaluation);
  const RankedVariant& best = evaluation.best();
  const Measurement& measured = *best.measured;
  const SampleInfo& sample = evaluation.samples.back();
  fmt::print("{}\t{}\t{:.4f}\t{:.2f}\t{:.0f}%\t{:.2f}\t{:.2f}\t{:.3f}%\t{:.3f}%\t{}\t{}\n", name,
             program.info().name, measured.seconds / measured.time_ratio, evaluation.seconds,
             100 * static_cast<double>(sample.edges) / static_cast<double>(graph.edge_count()),
             1 / best.time_ratio.value, 1 / measured.time_ratio, 100 * best.error.value, 100 * measured.error,
             measured.guard.actions.size(), chosen.spec());
  std::fflush(stdout);
  ++totals.runs;
  totals.within += measured.error <= options.max_error ? 1 : 0;
  totals.worst_error = std::max(totals.worst_error, measured.error);
  totals.slowest = std::max(totals.slowest, measured.time_ratio);
  (sample.whole_graph ? totals.on_whole : totals.on_samples).add(evaluation.variants);
  return 1 / measured.time_ratio;
}

void measure_budget(std::span<const std::string> names, std::span<const std::string> graphs) {
  std::vector<const Program*> chosen = names.empty() ? programs() : std::vector<const Program*>{};
  for (const std::string& name : names) chosen.push_back(&find_program(name));
  fmt::print(
      "graph\tprogram\texact s\tsearch s\tlargest sample\tpredicted speed-up\tspeed-up\tpredicted "
      "error\terror\t"
      "guard actions\tvariant\n");
  Totals totals;
  for (const std::string& source : graphs) {
    const Graph graph = load_graph(source);
    const std::string file = std::filesystem::path(source).filename();
    const std::string name = file.substr(0, file.find('.'));
    double logs = 0;
    for (const Program* program : chosen)
      logs += std::log(measure_recommendation(*program, graph, name, totals));
    fmt::print("{}: geometric mean {:.2f}\n", name, std::exp(logs / static_cast<double>(chosen.size())));
  }
  fmt::print("{} of {} within the budget; worst error {:.2f}%; slowest time ratio {:.2f}\n", totals.within,
             totals.runs, 100 * totals.worst_error, totals.slowest);
  totals.on_samples.print("from samples");
  totals.on_whole.print("from the whole graph");
}

std::vector<std::string> threshold_grid() {
  std::vector<std::string> specs;
  for (const int rate : {2, 3, 5, 10, 20}) {
    for (const int degree : {10, 20, 30, 50, 100}) {
      for (const int exact_last : {0, 1, 2, 3, 4, 5}) {
        specs.push_back(fmt::format("sample:rate={},min-degree={},exact-last={}", rate, degree, exact_last));
      }
    }
  }
  return specs;
}

void sweep(const Program& program, const Graph& graph, std::span<const std::string> arguments) {
  EvaluateOptions options;
  std::vector<std::string> specs;
  for (const std::string& argument : arguments) {
    const std::size_t equals = argument.find('=');
    if (equals < argument.find(':')) {
      options.run.parameters[argument.substr(0, equals)] = argument.substr(equals + 1);
    } else {
      specs.push_back(argument);
    }
  }
  Evaluation evaluation;
  evaluation.variants.emplace_back();
  for (const std::string& spec : specs.empty() ? threshold_grid() : specs) {
    evaluation.variants.emplace_back().variant = Variant::parse(spec);
  }
  detail::validate(program, graph, options, evaluation);
  fmt::print("seconds\ttime ratio\terror\tguard's estimate\tsupersteps\tvariant\n");
  for (const RankedVariant& row : evaluation.variants) {
    if (!row.measured) continue;
    fmt::print("{:.4f}\t{:.3f}\t{:.4f}%\t{:.4f}%\t{}\t{}\n", row.measured->seconds, row.measured->time_ratio,
               100 * row.measured->error, 100 * row.measured->guard.estimated_error.value_or(0),
               row.profile.size(), row.variant.spec());
  }
  for (const std::string& note : evaluation.notes) fmt::print(stderr, "{}\n", note);
}

int run_command(const std::vector<std::string>& words) {
  const auto separator = std::ranges::find(words, "--");
  if (words.size() >= 3 && words[0] == "budget" && separator != words.end()) {
    measure_budget({words.begin() + 1, separator}, {separator + 1, words.end()});
  } else if (words.size() >= 3 && words[0] == "sweep") {
    sweep(find_program(words[1]), load_graph(words[2]), {words.begin() + 3, words.end()});
  } else {
    std::fputs(usage, stderr);
    return 2;
  }
  return 0;
}

}  // namespace

int main(int count, char** arguments) {
  try {
    return run_command({arguments + 1, arguments + count});
  } catch (const std::exception& error) {
    std::fprintf(stderr, "error: %s\n", error.what());
    return 1;
  }
}
