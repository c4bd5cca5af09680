#include "tooling/commands/run_output.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "tooling/commands/cluster_options.hpp"
#include "tooling/commands/console.hpp"
#include "tooling/commands/search.hpp"

namespace approxgen::cli {
namespace {

struct Phase {
  std::uint64_t supersteps = 0;
  Work work;
};

struct Phases {
  Phase exact;
  Phase approximate;
  Work all;

  explicit Phases(const RunResult& result) {
    for (const Superstep& step : result.supersteps) {
      Phase& phase = step.approximate ? approximate : exact;
      ++phase.supersteps;
      phase.work += step.total;
      all += step.total;
    }
  }
};

std::string share_of(std::uint64_t part, std::uint64_t whole) {
  return format_percent(static_cast<double>(part) / static_cast<double>(whole));
}

std::string phase_text(const Phase& phase) {
  const Work& work = phase.work;
  std::string text = fmt::format("{} superstep{}, {} vertices run", format_count(phase.supersteps),
                                 phase.supersteps == 1 ? "" : "s", format_count(work.active_vertices));
  if (work.skipped_vertices != 0) text += fmt::format(" and {} skipped", format_count(work.skipped_vertices));
  text += fmt::format(", {} messages read", format_count(work.messages_read));
  if (work.messages_read < work.messages_received) {
    text += fmt::format(" ({})", share_of(work.messages_read, work.messages_received));
  }
  return text;
}

struct FigureText {
  std::string operator()(std::int64_t number) const {
    return number < 0 ? std::to_string(number) : format_count(number);
  }
  std::string operator()(double number) const { return fmt::format("{:.7g}", number); }
  std::string operator()(const std::vector<double>& series) const {
    constexpr std::size_t most_shown = 12;
    std::string text;
    for (std::size_t i = 0; i < std::min(series.size(), most_shown); ++i) text += (*this)(series[i]) + ' ';
    return series.size() > most_shown ? fmt::format("{}... ({} in all)", text, series.size()) : text;
  }
};

void add_work_rows(const RunResult& result, bool calibrated, Table& table) {
  const Phases phases(result);
  const bool mixed = phases.approximate.supersteps != 0;
  if (!mixed || phases.exact.supersteps != 0)
    table.add({mixed ? "exact work" : "work", phase_text(phases.exact)});
  if (mixed) table.add({"approximate work", phase_text(phases.approximate)});
  if (const Work& all = phases.all; all.memo_lookups != 0) {
    table.add(
        {"memo", fmt::format("{} hits in {} lookups ({})", format_count(all.memo_hits),
                             format_count(all.memo_lookups), share_of(all.memo_hits, all.memo_lookups))});
  }
  if (result.guard.estimated_error) {
    const std::uint64_t checked = result.guard.vertices_checked;
    table.add(
        {"estimated error", format_percent(*result.guard.estimated_error) +
                                (checked == 0 ? ""
                                              : fmt::format(", from {} vertices that the guard recomputed",
                                                            format_count(checked)))});
  }
  if (!calibrated && result.guard.largest_superstep_error > 2 * result.guard.estimated_error.value_or(0)) {
    table.add({"", fmt::format("or {} if the program does not wash out early errors; --validate measures it",
                               format_percent(result.guard.largest_superstep_error))});
  }
  for (const std::string& action : result.guard.actions) table.add({"guard", action});
  table.add({"imbalance", format_percent(result.imbalance) + " (the busiest thread over the mean)"});
}

std::string time_text(const RunOutcome& outcome) {
  std::string parts = "load " + format_seconds(outcome.load_seconds);
  if (outcome.search) parts += ", search " + format_seconds(outcome.search_seconds());
  if (outcome.result.prepare_seconds > 0)
    parts += ", prepare " + format_seconds(outcome.result.prepare_seconds);
  return fmt::format("{}: {}, compute {}", format_seconds(outcome.total_seconds()), parts,
                     format_seconds(outcome.result.compute_seconds));
}

std::string against_exact_text(double error, double time_ratio, double exact_seconds) {
  return fmt::format("error {}, {} (exact: {})", format_percent(error), report::format_speedup(time_ratio),
                     format_seconds(exact_seconds));
}

Json counters_json(const Work& work) {
  return {{"active_vertices", work.active_vertices},
          {"skipped_vertices", work.skipped_vertices},
          {"messages_received", work.messages_received},
          {"messages_read", work.messages_read},
          {"messages_sent", work.messages_sent},
          {"bytes_sent", work.bytes_sent},
          {"arcs_scanned", work.arcs_scanned},
          {"memo_lookups", work.memo_lookups},
          {"memo_hits", work.memo_hits}};
}

Json phase_json(const Phase& phase) {
  Json json = counters_json(phase.work);
  json.set("supersteps", phase.supersteps);
  return json;
}

Json superstep_json(const Superstep& step) {
  Json json = counters_json(step.total);
  json.set("seconds", step.seconds);
  json.set("delivery", step.pushed ? "push" : "pull");
  json.set("approximate", step.approximate);
  json.set("sample_rate", step.sample_rate);
  json.set("split_hubs", step.split_hubs);
  json.set("local_error", step.local_error);
  return json;
}

}  // namespace

std::string run_as_text(const Arguments& arguments, const RunOutcome& outcome) {
  Table table("ll");
  table.add({"program", arguments.program->info().name});
  table.add({"graph", fmt::format("{}: {}", arguments.text("GRAPH"), report::describe_graph(outcome.graph))});
  table.add({"variant", outcome.variant.spec()});
  if (outcome.search && !outcome.variant.exact()) {
    const RankedVariant& best = outcome.search->best();
    table.add({"predicted", against_exact_text(best.error.value, best.time_ratio.value,
                                               outcome.search->exact_seconds.value)});
  }
  if (outcome.search) {
    for (const std::string& sentence : outcome.search->notes) table.add({"note", sentence});
  }
  if (const auto& measured = outcome.against_exact) {
    table.add({"measured", against_exact_text(measured->error, measured->time_ratio, measured->seconds)});
  }
  add_work_rows(outcome.result, outcome.search || outcome.variant.schedule.gain != 1, table);
  if (outcome.cluster) add_cluster_rows(read_cluster_options(arguments), *outcome.cluster, table);
  table.add({"time", time_text(outcome)});
  if (!outcome.result.summary.entries().empty()) table.add({});
  for (const auto& [name, figure] : outcome.result.summary.entries()) {
    table.add({name, std::visit(FigureText(), figure)});
  }
  return table.text();
}

std::string run_as_json(const Arguments& arguments, const RunOutcome& outcome) {
  const RunResult& result = outcome.result;
  const Phases phases(result);
  Json json{
      {"program", arguments.program->info().name},
      {"graph", graph_json(arguments, outcome.graph)},
      {"variant", outcome.variant.spec()},
      {"supersteps", result.supersteps.size()},
      {"seconds", Json{{"load", outcome.load_seconds},
                       {"search", outcome.search_seconds()},
                       {"prepare", result.prepare_seconds},
                       {"compute", result.compute_seconds},
                       {"total", outcome.total_seconds()}}},
      {"summary", summary_json(result.summary)},
      {"metric", arguments.program->info().metric},
      {"imbalance", result.imbalance},
      {"memory_bytes", Json{{"graph", outcome.graph.memory_bytes()}, {"engine", result.memory_bytes}}},
      {"work", Json{{"exact", phase_json(phases.exact)}, {"approximate", phase_json(phases.approximate)}}},
      {"memo", Json{{"lookups", phases.all.memo_lookups}, {"hits", phases.all.memo_hits}}},
      {"guard", guard_json(result.guard)}};
  if (outcome.search) {
    json.set("max_error", outcome.search->max_error);
    json.set("predicted", predicted_json(outcome.search->best()));
    json.set("notes", outcome.search->notes);
  }
  if (const auto& measured = outcome.against_exact) {
    json.set("measured", {{"time_ratio", measured->time_ratio},
                          {"error", measured->error},
                          {"exact_seconds", measured->seconds},
                          {"exact_summary", summary_json(measured->summary)}});
  }
  if (outcome.cluster) json.set("cluster", cluster_json(read_cluster_options(arguments), *outcome.cluster));
  Json steps = Json::array();
  for (const Superstep& step : result.supersteps) steps.push(superstep_json(step));
  json.set("per_superstep", steps);
  return json.text();
}

}  // namespace approxgen::cli
