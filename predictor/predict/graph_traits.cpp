// Each measurement costs well under a superstep, since it is also made on the whole graph.
#include "predictor/predict/graph_traits.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <ctime>
#include <ranges>

#include <approxgen/detail/buffer.hpp>
#include <approxgen/random.hpp>

#include "predictor/sample/levels.hpp"
#include "runtime/engine/sampling.hpp"

namespace approxgen::predictor {
namespace {

using Word = std::uint32_t;
constexpr std::size_t words_per_line = 64 / sizeof(Word);

// Unlike the wall clock, it stands still while another process has the core.
double thread_seconds() {
  timespec now{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return static_cast<double>(now.tv_sec) + 1e-9 * static_cast<double>(now.tv_nsec);
}

/// The time to fetch these senders' messages one after the other, with their ids cut down by the mask.
double time_fetches(Neighbors senders, VertexId mask, const Word* zeros, std::size_t words) {
  const double start = thread_seconds();
  Word last = 0;
  for (const VertexId sender : senders) {
    const volatile Word* message = zeros + ((sender & mask) + last) * words;
    for (std::size_t word = 0; word < words; word += words_per_line) last |= message[word];
  }
  return thread_seconds() - start;
}

}  // namespace

// A sample fits in a cache that its graph does not, so its clock cannot show this cost. Stretches of the
// graph's own arcs can: they have its locality, and its hubs that stay in the cache.
double measure_miss_seconds(const Graph& flow, double message_bytes) {
  constexpr double fits_any_cache = 32 * 1024;
  constexpr double streamed_bytes = 256;  // The rest of a longer message is prefetched.
  constexpr EdgeIndex stretches = 16;
  constexpr EdgeIndex longest_stretch = 16 * 1024;
  constexpr VertexId cached_ids = 63;
  const auto words =
      static_cast<std::size_t>(std::ceil(std::min(message_bytes, streamed_bytes) / sizeof(Word)));
  const std::size_t size = words * flow.vertex_count();
  const EdgeIndex share = flow.arc_count() / stretches;
  const EdgeIndex length = std::min(longest_stretch, share);
  if (static_cast<double>(size * sizeof(Word)) <= fits_any_cache || length == 0) return 0;

  detail::Buffer<Word> zeros(size);
  std::fill(zeros.rbegin(), zeros.rend(), 0);  // Backward, which leaves the hubs in the cache as a run would.
  double extra = 0;
  for (EdgeIndex stretch = 0; stretch < stretches; ++stretch) {
    const Neighbors senders{flow.in().targets + stretch * share + (share - length) / 2, length};
    extra -= time_fetches(senders, cached_ids, zeros.data(), words);
    extra += time_fetches(senders, no_vertex, zeros.data(), words);
  }
  return std::max(0.0, extra / static_cast<double>(stretches * length));
}

GraphTraits measure_traits(const Graph& flow, const approx::SampleKnobs& sampling) {
  GraphTraits traits{.vertices = static_cast<double>(flow.vertex_count()),
                     .arcs = static_cast<double>(flow.arc_count())};
  if (flow.arc_count() == 0) return traits;
  const std::uint32_t sampled_from = sampling.rate > 1 ? detail::smallest_sampled(sampling) : UINT32_MAX;
  EdgeIndex read = 0;
  for (VertexId vertex = 0; vertex < flow.vertex_count(); ++vertex) {
    const std::uint32_t degree = flow.in().degree(vertex);
    traits.max_degree = std::max<double>(traits.max_degree, degree);
    traits.neighbor_degree += static_cast<double>(degree) * degree;
    read += degree < sampled_from ? degree : detail::most_sampled(degree, sampling);
  }
  traits.neighbor_degree /= traits.arcs;
  traits.share_read = static_cast<double>(read) / traits.arcs;
  return traits;
}

Depth measure_depth(const Graph& flow, std::optional<VertexId> source) {
  constexpr double stragglers = 0.001;
  if (flow.vertex_count() == 0) return {};
  const auto degree = [&](VertexId vertex) { return flow.out().degree(vertex); };
  const VertexId start =
      source ? *source : std::ranges::max(std::views::iota(0U, flow.vertex_count()), {}, degree);
  const std::vector<Level> levels = count_levels(flow, start);

  Level reached;
  double arc_distances = 0;
  for (std::size_t distance = 0; distance < levels.size(); ++distance) {
    reached.vertices += levels[distance].vertices;
    reached.arcs += levels[distance].arcs;
    arc_distances += static_cast<double>(distance) * levels[distance].arcs;
  }
  const std::size_t last = levels.size() - 1;
  std::size_t nearly_last = last;
  for (double beyond = levels[last].vertices; beyond <= stragglers * reached.vertices;) {
    beyond += levels[--nearly_last].vertices;
  }
  // A program with no source of its own may run to the last vertex, or stop once nearly all have settled.
  return {.far = static_cast<double>(last + (source ? last : nearly_last)) / 2,
          .typical = arc_distances / std::max(1.0, reached.arcs)};
}

std::uint64_t fingerprint(const Graph& graph) {
  constexpr EdgeIndex arcs_looked_at = 4096;
  std::uint64_t hash = detail::mix(detail::mix(graph.vertex_count(), graph.arc_count()), graph.directed());
  for (EdgeIndex arc = 0; arc < graph.arc_count(); arc += graph.arc_count() / arcs_looked_at + 1) {
    hash = detail::mix(hash, graph.label(graph.out().targets[arc]).rank);
    hash = detail::mix(hash, std::bit_cast<std::uint64_t>(graph.out().weight(arc)));
  }
  return hash;
}

}  // namespace approxgen::predictor
