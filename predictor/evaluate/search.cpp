#include "predictor/evaluate/search.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

namespace approxgen::detail {
namespace {

constexpr double no_time = std::numeric_limits<double>::infinity();
// A search cannot pay for itself on one short run. It then serves a plan that will be reused, and takes the
// time that a good one needs.
constexpr double short_run_seconds = 3;
constexpr double short_run_budget = 2.5;
constexpr double least_budget_seconds = 1;
constexpr double budget_share_of_exact = 0.17;
constexpr EdgeIndex first_sample_arcs = 4000;
// An approximation must promise this much even at the slow end of its interval.
constexpr double worthwhile_time_ratio = 0.95;
// The budget holds this many exact runs on the screening sample.
constexpr double screening_runs = 80;

}  // namespace

Search::Search(const Program& program, const Graph& graph, const EvaluateOptions& options)
    : program_(program),
      graph_(graph),
      options_(options),
      run_options_(options.run),
      forecaster_(program.info(), graph, rungs_, witness_),
      fixed_budget_(options.time_budget) {
  if (graph.vertex_count() != 0)
    keep_ = pin_vertex_parameters(program.info(), graph, run_options_.parameters);
}

double Search::budget() const {
  if (fixed_budget_ > 0) return fixed_budget_;
  const double exact = rungs_.empty() ? 0 : forecaster_.exact_seconds();
  if (exact < short_run_seconds) return short_run_budget;
  return std::max(least_budget_seconds, budget_share_of_exact * exact);
}

double Search::spent() const {
  double in_runs = witness_ ? witness_->seconds_spent() : 0;
  for (const Rung& rung : rungs_) in_runs += rung.seconds_spent();
  return std::max(in_runs, clock_.seconds());
}

bool Search::affords(double time_ratio) const {
  return remaining() > time_ratio * rungs_.back().exact_seconds();
}

Graph Search::draw_sample(EdgeIndex arcs, SampleMethod method) const {
  if (arcs >= graph_.arc_count()) return graph_;
  SampleOptions sampling;
  sampling.method = method;
  sampling.ratio =
      std::min(1.0, 2 * std::sqrt(static_cast<double>(arcs) / static_cast<double>(graph_.arc_count())));
  sampling.max_arcs = arcs;
  sampling.seed = options_.run.seed;
  sampling.keep = keep_;
  return sample_graph(graph_, sampling);
}

void Search::add_witness() {
  const EdgeIndex arcs = std::max(first_sample_arcs, rungs_.back().graph().arc_count() / 8);
  witness_.emplace(program_, draw_sample(arcs, SampleMethod::random_jump), graph_, run_options_, 0);
}

void Search::add_rung(EdgeIndex arcs) {
  const Graph sample = draw_sample(arcs, SampleMethod::biased_random_jump);
  if (options_.progress) {
    options_.progress(
        fmt::format("trying variants on {} of {} edges", sample.edge_count(), graph_.edge_count()));
  }
  rungs_.emplace_back(program_, sample, graph_, run_options_, budget() / 25);
  to_beat_ = 1;
}

// Adds a sample on which the exact run should take this long, or the whole graph if that should take under
// `whole_below`. Returns false if it would be no real step up.
bool Search::climb(double exact_seconds, double whole_below) {
  const Rung& top = rungs_.back();
  if (top.whole()) return false;
  const auto arcs = static_cast<double>(std::max<EdgeIndex>(1, top.graph().arc_count()));
  const auto all_arcs = static_cast<double>(graph_.arc_count());
  // Drawing a sample and cutting it out costs about this much per arc.
  constexpr double sampling_seconds = 12e-9;
  const double per_arc = top.exact_seconds() / arcs;
  if (std::max(per_arc * all_arcs, forecaster_.exact_seconds()) < whole_below) {
    add_rung(graph_.arc_count());
    return true;
  }
  const double wanted = std::min(all_arcs / 2, exact_seconds / (per_arc + sampling_seconds / 3));
  if (wanted < 2 * arcs) return false;
  add_rung(static_cast<EdgeIndex>(wanted));
  return true;
}

// A trend needs the variant on a smaller sample too, which costs little beside this one.
std::optional<Forecast> Search::attempt(const Variant& variant, std::size_t draws) {
  if (std::ranges::count(tried_, variant) == 0) tried_.push_back(variant);
  Rung& top = rungs_.back();
  const Trial& trial = top.trial(variant, draws);
  constexpr std::size_t draws_of_a_total = 5;
  if (forecaster_.is_noisy(variant) && trial.run.seconds() < top.exact_seconds() / 3) {
    top.trial(variant, draws_of_a_total);
  }
  if (trial.failed) return std::nullopt;
  if (!top.whole() && rungs_.size() >= 2)
    rungs_[rungs_.size() - 2].trial(variant, is_random(variant) ? draws : 1);
  if (witness_ && passes(*forecaster_.forecast(variant))) witness_->trial(variant);
  const std::optional<Forecast> forecast = forecaster_.forecast(variant);
  if (passes(*forecast)) to_beat_ = std::min(to_beat_, forecast->time_ratio.value);
  return forecast;
}

// A sample that took longer than expected is wasted unless something is tried on it.
bool Search::needs_result() const { return to_beat_ == 1 && rungs_.back().trials().size() < 3; }

// Stopping there was too soon on this sample even with no other error.
bool Search::stops_too_soon(const Variant& variant) const {
  return variant.stop_after && std::ranges::any_of(tried_, [&](const Variant& other) {
           if (other.techniques != std::vector{Technique::stop} || other.stop_after < variant.stop_after)
             return false;
           const Trial* trial = rungs_.back().find(other);
           return trial != nullptr && !trial->failed && trial->errors.front() > 1.5 * options_.max_error;
         });
}

bool Search::passes(const Forecast& forecast) const { return forecast.error.high <= options_.max_error; }

// Finds the boldest variant within the budget: by bisection at first, and on later rungs by steps from there.
void Search::tune(Contender& contender, bool from_scratch) {
  std::size_t low = 0;
  std::size_t high = contender.ladder.size();
  std::size_t probe = from_scratch ? high / 2 : contender.position;
  double expected = from_scratch ? 1 : std::min(1.0, contender.time_ratio);
  contender.time_ratio = no_time;
  // On a small sample the interval is too wide to judge by, and larger ones will correct the choice.
  const bool lenient = from_scratch && !rungs_.back().whole() && affords(20);
  for (std::size_t stride = 1; low < high && (affords(expected) || (needs_result() && stride <= 3));
       ++stride) {
    while (!from_scratch && probe > low && stops_too_soon(contender.ladder[probe])) high = probe--;
    const std::optional<Forecast> forecast = attempt(contender.ladder[probe]);
    if (!forecast) return;
    expected = forecast->time_ratio.value;
    const bool within = lenient ? forecast->error.value <= options_.max_error : passes(*forecast);
    if (within) {
      if (expected < 1.03 * contender.time_ratio) {
        contender.position = probe;
        contender.time_ratio = expected;
      }
      // Bolder settings will not make up for this much.
      if (expected > 1.2 && probe > 0) return;
      low = probe + 1;
    } else {
      if (contender.time_ratio == no_time) contender.position = probe;
      // Milder settings are slower still.
      if (expected > 1.15 * to_beat_ || expected > 1) return;
      high = probe;
    }
    if (low >= high) return;
    probe = from_scratch ? (low + high) / 2
            : within     ? std::min(high - 1, probe + stride)
                         : std::max(low + stride, probe) - stride;
  }
}

void Search::enter(Ladder ladder) {
  if (ladder.empty()) return;
  contenders_.push_back({std::move(ladder), 0, no_time});
  tune(contenders_.back(), true);
}

void Search::rank_contenders() { std::ranges::stable_sort(contenders_, {}, &Contender::time_ratio); }

void Search::screen(double until) {
  for (Ladder& ladder : single_technique_ladders(program_.info(), rungs_.back().exact())) {
    if (!contenders_.empty() && spent() > until) break;
    enter(std::move(ladder));
  }
  rank_contenders();
}

// Joins the best variant of each technique to the best so far, and then cuts the best few short.
void Search::combine(double until) {
  const auto leader = [](const Contender& contender) { return contender.ladder[contender.position]; };
  std::vector<Contender> winners;
  std::ranges::copy_if(contenders_, std::back_inserter(winners), [&](const Contender& contender) {
    return contender.time_ratio < worthwhile_time_ratio && !leader(contender).stop_after;
  });
  if (winners.empty()) return;
  std::vector<Variant> bases{leader(winners.front())};
  double base_time = winners.front().time_ratio;
  std::vector<Technique> joined;
  for (const Contender& other : winners) {
    const Technique technique = leader(other).techniques.front();
    if (bases.front().uses(technique) || std::ranges::count(joined, technique) != 0) continue;
    if (spent() > until) break;
    joined.push_back(technique);
    enter(combined_ladder(bases.front(), other.ladder));
    if (contenders_.back().time_ratio < 0.95 * base_time) {
      base_time = contenders_.back().time_ratio;
      bases.front() = leader(contenders_.back());
    }
  }
  // Stopping early adds error, so a base with some to spare may end up ahead.
  for (std::size_t i = 0; i < std::min<std::size_t>(2, winners.size()); ++i) {
    const Variant& milder = winners[i].ladder[std::max<std::size_t>(1, winners[i].position) - 1];
    for (const Variant& base : {leader(winners[i]), milder}) {
      if (std::ranges::count(bases, base) == 0) bases.push_back(base);
    }
  }
  for (const Variant& base : bases) {
    if (spent() > until) break;
    enter(stop_ladder(base, rungs_.back().exact().supersteps.size()));
  }
  rank_contenders();
}

void Search::retune(std::size_t count, double until) {
  // Ladders of one mix of techniques tend to fail together, so the best of each mix goes first.
  std::vector<std::vector<Technique>> mixes;
  std::vector<Contender> repeats;
  std::erase_if(contenders_, [&](const Contender& contender) {
    const std::vector<Technique>& mix = contender.ladder.front().techniques;
    const bool repeated = std::ranges::count(mixes, mix) != 0;
    repeated ? repeats.push_back(contender) : mixes.push_back(mix);
    return repeated;
  });
  const auto hopeless = std::ranges::find(contenders_, no_time, &Contender::time_ratio);
  contenders_.insert(hopeless, repeats.begin(), repeats.end());
  // Stopping early is the rival to beat, so it is tried right after the leader whatever its rank.
  if (!contenders_.empty()) {
    std::stable_partition(contenders_.begin() + 1, contenders_.end(), [](const Contender& contender) {
      return contender.ladder.front().techniques == std::vector{Technique::stop};
    });
  }
  std::size_t done = 0;
  for (Contender& contender : contenders_) {
    // The run now has more supersteps; keeping the position keeps the number left out.
    lengthen(contender.ladder, rungs_.back().exact().supersteps.size());
    // A ladder that failed on a smaller sample may pass on this one, if nothing better has.
    const bool wanted = done < count || (to_beat_ == 1 && done < 2 * count);
    if (wanted && (spent() < until || done == 0)) {
      tune(contender, false);
      ++done;
    } else {
      contender.time_ratio = no_time;
    }
  }
  rank_contenders();
}

// In a program with phases, error does not fall steadily with the supersteps, and bisection can miss a dip.
void Search::scan_stopping_points() {
  const Ladder ladder = stop_ladder({}, rungs_.back().exact().supersteps.size());
  for (auto variant = ladder.rbegin(); variant != ladder.rend() && affords(12); ++variant) {
    const std::optional<Forecast> forecast = attempt(*variant);
    if (!forecast || forecast->time_ratio.value >= to_beat_) return;
  }
}

std::optional<Variant> Search::best() const {
  std::optional<Variant> best;
  double fastest = 1;
  for (const Variant& variant : tried_) {
    const std::optional<Forecast> forecast = forecaster_.forecast(variant);
    if (!forecast || forecast->rung != &rungs_.back() || !passes(*forecast)) continue;
    if (forecast->time_ratio.high < worthwhile_time_ratio && forecast->time_ratio.value < fastest) {
      fastest = forecast->time_ratio.value;
      best = variant;
    }
  }
  return best;
}

// Of the variants that have not run on the largest sample, the one that promises most. A bold one, whose
// error is near the budget or that stops early, is the likelier to fail there.
std::optional<Variant> Search::most_promising_untried(bool bold) const {
  const std::optional<Variant> leader = best();
  double fastest = worthwhile_time_ratio * (leader ? forecaster_.forecast(*leader)->time_ratio.value : 1);
  std::optional<Variant> chosen;
  for (const Variant& variant : tried_) {
    const std::optional<Forecast> forecast = forecaster_.forecast(variant);
    if (!forecast || forecast->rung == &rungs_.back() || !passes(*forecast) || stops_too_soon(variant))
      continue;
    if (!bold && (variant.stop_after || forecast->error.value > options_.max_error / 4)) continue;
    if (forecast->time_ratio.value < fastest) chosen = variant;
    fastest = std::min(fastest, forecast->time_ratio.value);
  }
  return chosen;
}

// Time may run out on ladders that fail. One more variant then gets its turn all the same.
void Search::promote_untried() {
  bool overtime = false;
  for (const bool bold : {false, false, true, true}) {
    const std::optional<Variant> variant = most_promising_untried(bold);
    if (!variant) continue;
    if (!affords(forecaster_.forecast(*variant)->time_ratio.value) &&
        (best() || std::exchange(overtime, true)))
      return;
    attempt(*variant);
  }
}

// The leader is the likeliest to have been lucky, so it runs again until one keeps the lead.
void Search::confirm() {
  constexpr std::size_t draws = 3;
  if (rungs_.back().exact_seconds() < remaining() / 8) rungs_.back().retime();
  for (std::optional<Variant> leader = best(); leader; leader = best()) {
    if (witness_ && witness_->find(*leader) == nullptr) {
      witness_->trial(*leader);
      continue;
    }
    const Forecast forecast = *forecaster_.forecast(*leader);
    if (forecast.trial->errors.size() >= draws || !affords(forecast.time_ratio.value)) return;
    attempt(*leader, forecast.trial->errors.size() + 1);
  }
}

void Search::run() {
  add_rung(std::max(first_sample_arcs, graph_.arc_count() / 2000));
  // Time per arc changes with size, so the screening size is approached in steps.
  for (const double step : {12, 1, 1}) climb(budget() / screening_runs / step, step > 1 ? 0 : budget() / 40);
  const bool whole = rungs_.back().whole();
  screen(budget() * (whole ? 0.6 : 0.3));
  combine(budget() * (whole ? 0.85 : 0.4));
  for (const Variant& variant : options_.variants) {
    if (!variant.exact()) attempt(variant);
  }
  const bool promising = std::ranges::any_of(tried_, [&](const Variant& variant) {
    const std::optional<Forecast> forecast = forecaster_.forecast(variant);
    return forecast && forecast->time_ratio.value < 1;
  });
  if (promising && remaining() > 400 * rungs_.back().exact_seconds() && climb(remaining() / 40, 0)) {
    retune(6, spent() + remaining() / 3);
  }
  // The last sample is sized by the time that is left, which must then not shrink.
  fixed_budget_ = budget();
  const bool climbed = promising && climb(remaining() / 7, remaining() / 4);
  if (promising && !rungs_.back().whole()) add_witness();
  if (climbed) retune(4, spent() + remaining() * 0.7);
  if (rungs_.back().whole()) scan_stopping_points();
  promote_untried();
  confirm();
  // What time is left goes to the caller's own variants.
  for (const Variant& variant : options_.variants) {
    if (!variant.exact() && affords(1)) attempt(variant);
  }
}

}  // namespace approxgen::detail
