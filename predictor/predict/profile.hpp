// A run reduced to what the cost model reads: the features of each superstep, and its time.
#pragma once

#include <array>
#include <cstddef>
#include <string_view>
#include <vector>

#include <approxgen/program.hpp>

#include "predictor/predict/cache_misses.hpp"
#include "predictor/predict/graph_traits.hpp"

namespace approxgen::predictor {

namespace feature {
/// Of two that predict equally well, the cost model takes the earlier. The history stores them in this order.
enum : std::size_t {
  messages_read,
  active_vertices,
  arcs_scanned,
  messages_pushed,
  supersteps,
  total_vertices,
  messages_unread,
  messages_sent,
  skipped_vertices,
  payload_bytes_read,
  miss_seconds,
  count
};

inline constexpr std::array<std::string_view, count> names{
    "messages read",    "active vertices",    "arcs scanned",    "messages pushed",
    "supersteps",       "total vertices",     "messages unread", "messages sent",
    "skipped vertices", "payload bytes read", "cache misses"};
}  // namespace feature

using Features = std::array<double, feature::count>;

/// One superstep, or several in a row.
struct Step {
  /// Over all workers.
  Features work{};
  /// The part of the work that fell to the worker on the critical path.
  double critical_share = 1;
  double seconds = 0;

  Features critical_work() const;
};

struct Profile {
  GraphTraits graph;
  std::vector<Step> steps;
  /// Outside the supersteps: allocation, `init`, and what the variant prepares.
  double setup_seconds = 0;
  double memory_bytes = 0;
  /// With what a variable-size message holds.
  double mean_message_bytes = 0;

  double total(std::size_t which) const;
  double superstep_seconds() const;
  MessageLoad message_load() const;
};

/// A long run's supersteps are merged, so that a profile stays small.
Profile make_profile(const ProgramInfo& program, const Variant& variant, const RunResult& run);

/// The steps that a run on the whole graph would have, were it to go as the sample's did. `payload_growth` is
/// how many times more a message holds there.
std::vector<Step> extrapolate(const Profile& sample, const GraphTraits& whole, double payload_growth);

}  // namespace approxgen::predictor
