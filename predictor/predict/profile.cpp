// From the engine's counters to features, and from a sample's features to the whole graph's.
#include "predictor/predict/profile.hpp"

#include <algorithm>

namespace approxgen::predictor {
namespace {

constexpr std::size_t most_steps = 64;

double ratio(double part, double whole, double fallback) { return whole > 0 ? part / whole : fallback; }
double real(std::uint64_t count) { return static_cast<double>(count); }

// Workers take tasks as they become free, so a worker's share of the busy time is its share of the work.
double critical_share(const Superstep& step) {
  if (step.workers.empty()) return 1;
  return ratio(std::ranges::max(step.workers, {}, &Work::seconds).seconds, step.total.seconds, 1);
}

Step make_step(const Superstep& step, const Work& before, const GraphTraits& graph, double message_bytes) {
  const Work& total = step.total;
  const double read = real(total.messages_read);
  const double payload = ratio(real(before.bytes_sent), real(before.messages_sent), 0) - message_bytes;
  Features work{};
  work[feature::messages_read] = read;
  work[feature::active_vertices] = real(total.active_vertices);
  work[feature::arcs_scanned] = real(total.arcs_scanned);
  work[feature::messages_pushed] = step.pushed ? real(before.messages_sent) : 0;
  work[feature::supersteps] = 1;
  work[feature::total_vertices] = step.pushed ? 0 : graph.vertices;
  work[feature::messages_unread] = std::max(0.0, real(total.messages_received) - read);
  work[feature::messages_sent] = real(total.messages_sent);
  work[feature::skipped_vertices] = real(total.skipped_vertices);
  work[feature::payload_bytes_read] = std::max(0.0, payload) * read;
  return {work, critical_share(step), step.seconds};
}

void merge(Step& into, const Step& next) {
  const double busy = into.seconds / into.critical_share + next.seconds / next.critical_share;
  for (std::size_t i = 0; i < feature::count; ++i) into.work[i] += next.work[i];
  into.seconds += next.seconds;
  into.critical_share = ratio(into.seconds, busy, 1);
}

}  // namespace

Features Step::critical_work() const {
  Features critical = work;
  for (double& amount : critical) amount *= critical_share;
  critical[feature::supersteps] = work[feature::supersteps];
  return critical;
}

double Profile::total(std::size_t which) const {
  double sum = 0;
  for (const Step& step : steps) sum += step.work[which];
  return sum;
}

double Profile::superstep_seconds() const {
  double sum = 0;
  for (const Step& step : steps) sum += step.seconds;
  return sum;
}

MessageLoad Profile::message_load() const {
  MessageLoad load{mean_message_bytes, total(feature::payload_bytes_read) > 0};
  for (const Step& step : steps) {
    const double read = step.critical_work()[feature::messages_read];
    if (read > 0 && (load.seconds == 0 || step.seconds / read < load.seconds))
      load.seconds = step.seconds / read;
  }
  load.seconds = std::max(load.seconds - graph.miss_seconds, load.seconds / 3);
  return load;
}

Profile make_profile(const ProgramInfo& program, const Variant& variant, const RunResult& run) {
  Work all = run.init.total;
  for (const Superstep& step : run.supersteps) all += step.total;
  Profile profile;
  profile.mean_message_bytes = ratio(real(all.bytes_sent), real(all.messages_sent), 0);
  const Graph flow = run.graph.along(program.flow);
  profile.graph = measure_traits(flow, variant.knobs.sample);
  profile.memory_bytes = real(run.memory_bytes);

  const std::size_t merged = (run.supersteps.size() + most_steps - 1) / most_steps;
  for (std::size_t i = 0; i < run.supersteps.size(); ++i) {
    const Work& before = (i == 0 ? run.init : run.supersteps[i - 1]).total;
    const Step step = make_step(run.supersteps[i], before, profile.graph, real(program.message_bytes));
    if (i % merged == 0) {
      profile.steps.push_back(step);
    } else {
      merge(profile.steps.back(), step);
    }
  }
  // The first round takes the misses for work, and on a large graph they are most of it.
  for (int round = 0; round < 2; ++round)
    profile.graph.miss_seconds = measure_miss_seconds(flow, profile.message_load());
  for (Step& step : profile.steps)
    step.work[feature::miss_seconds] = profile.graph.miss_seconds * step.work[feature::messages_read];
  profile.setup_seconds = std::max(0.0, run.seconds() - profile.superstep_seconds());
  return profile;
}

std::vector<Step> extrapolate(const Profile& sample, const GraphTraits& whole, double payload_growth) {
  const double vertex_factor = ratio(whole.vertices, sample.graph.vertices, 1);
  const double edge_factor = ratio(whole.arcs, sample.graph.arcs, vertex_factor);
  // Degrees are higher in the whole graph, so more inboxes are long enough to be sampled.
  const double unread_factor = ratio(1 - whole.share_read, 1 - sample.graph.share_read, 1);
  std::vector<Step> steps = sample.steps;
  for (Step& step : steps) {
    Features& work = step.work;
    const double payload = ratio(work[feature::payload_bytes_read], work[feature::messages_read], 0);
    for (const auto which : {feature::active_vertices, feature::total_vertices, feature::skipped_vertices}) {
      work[which] *= vertex_factor;
    }
    for (const auto which : {feature::messages_read, feature::messages_unread, feature::messages_sent,
                             feature::messages_pushed, feature::arcs_scanned}) {
      work[which] *= edge_factor;
    }
    const double received = work[feature::messages_read] + work[feature::messages_unread];
    const double least_read = std::min(work[feature::messages_read], received * whole.share_read);
    const double read = std::max(least_read, received - work[feature::messages_unread] * unread_factor);
    work[feature::messages_read] = read;
    work[feature::messages_unread] = received - read;
    work[feature::payload_bytes_read] = payload * payload_growth * read;
    work[feature::miss_seconds] = whole.miss_seconds * read;
  }
  return steps;
}

}  // namespace approxgen::predictor
