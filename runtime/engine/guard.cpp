#include "runtime/engine/guard.hpp"

#include <algorithm>

#include "runtime/engine/metrics.hpp"
#include "runtime/engine/peers.hpp"

namespace approxgen::detail {

// Half the chance goes by degree, since a few hubs can hold most of the error. The picks are evenly spaced
// along the vertices, which are in order of degree.
std::vector<Guard::Pick> Guard::pick(VertexId count) const {
  const VertexId vertices = state_.vertex_count();
  Peers* const peers = state_.peers();
  const EdgeIndex* offsets =
      peers != nullptr ? state_.stage.view.graph.in().offsets : state_.stage.incoming.offsets;
  const auto is_here = [peers](VertexId vertex) { return peers == nullptr || peers->owns(vertex); };
  const double arcs = std::max(1.0, static_cast<double>(offsets[vertices]));
  const auto mass_before = [&](VertexId vertex) {
    return static_cast<double>(offsets[vertex]) / arcs + static_cast<double>(vertex) / vertices;
  };
  std::vector<Pick> picks;
  if (count >= vertices) {
    for (VertexId vertex = 0; vertex < vertices; ++vertex) {
      if (is_here(vertex)) picks.push_back({vertex, 1});
    }
    return picks;
  }
  const double spacing = mass_before(vertices) / count;
  const double phase = Random(mix(state_.stage.run_key, count)).uniform();
  for (VertexId i = 0, low = 0; i < count; ++i) {
    for (VertexId high = vertices - 1; low < high;) {
      const VertexId middle = low + (high - low + 1) / 2;
      if (mass_before(middle) <= (i + phase) * spacing) {
        low = middle;
      } else {
        high = middle - 1;
      }
    }
    if (!is_here(low) || (!picks.empty() && picks.back().vertex == low)) continue;
    picks.push_back({low, std::max(1.0, spacing / (mass_before(low + 1) - mass_before(low)))});
  }
  return picks;
}

const std::vector<Guard::Pick>& Guard::audited() {
  // A resting vertex is seldom wrong, but then by much, so it takes more picks to notice.
  const VertexId spacing = state_.options.variant.skip.settled != 0 ? 256 : 2048;
  if (audited_.empty())
    audited_ = pick(std::clamp<VertexId>(state_.vertex_count() / spacing, 24, (1U << 21U) / spacing));
  return audited_;
}

std::optional<double> Guard::audit(const StepPlan& plan) {
  if (state_.peers() != nullptr && state_.peers()->withholds()) return std::nullopt;
  const std::vector<Pick>& picks = audited();
  exact_.resize(picks.size());
  approximate_.resize(picks.size());
  const std::shared_ptr<const Values> values = state_.executor.values();
  std::atomic<std::uint64_t> running = 0;
  const bool busy = state_.sent_arcs > state_.flow.arc_count() / 8;
  state_.team.for_each(picks.size(), busy, [&](std::size_t worker, std::size_t i) {
    exact_[i].clear();
    approximate_[i].clear();
    if (sweeper_.rehearse({}, worker, picks[i].vertex, 0, exact_[i]) == Sweeper::Rehearsed::asleep) {
      values->append_numbers(picks[i].vertex, exact_[i]);
      approximate_[i] = exact_[i];
      return;
    }
    ++running;
    if (sweeper_.rehearse(plan, worker, picks[i].vertex, 0, approximate_[i]) == Sweeper::Rehearsed::skipped) {
      values->append_numbers(picks[i].vertex, approximate_[i]);
    }
  });
  if (state_.peers() != nullptr) {
    auto everywhere = static_cast<double>(running);
    state_.peers()->sum({&everywhere, 1});
    running = static_cast<std::uint64_t>(everywhere);
  }
  if (running == 0) return std::nullopt;
  checked_ += running;
  ErrorSum sum(state_.traits.metric);
  for (std::size_t i = 0; i < picks.size(); ++i) sum.add(exact_[i], approximate_[i], picks[i].weight);
  sum.pool(state_.peers());
  return sum.error();
}

void Guard::watch(bool wide) {
  if (wide && wide_.empty()) wide_ = pick(std::clamp<VertexId>(state_.vertex_count() / 32, 128, 8192));
  watched_ = wide ? &wide_ : &audited();
  before_.clear();
  before_ends_.assign(1, 0);
  const std::shared_ptr<const Values> values = state_.executor.values();
  for (const Pick& pick : *watched_) {
    values->append_numbers(pick.vertex, before_);
    before_ends_.push_back(before_.size());
  }
}

double Guard::change() const {
  const std::shared_ptr<const Values> values = state_.executor.values();
  // Changes do not cancel as independent errors do, so a total is judged by their sum.
  ErrorSum sum(state_.traits.metric == Metric::summary ? Metric::normalized_l1 : state_.traits.metric);
  std::vector<double> now;
  for (std::size_t i = 0; i < watched_->size(); ++i) {
    now.clear();
    values->append_numbers((*watched_)[i].vertex, now);
    sum.add(now, {before_.data() + before_ends_[i], before_.data() + before_ends_[i + 1]},
            (*watched_)[i].weight);
  }
  sum.pool(state_.peers());
  return sum.error();
}

}  // namespace approxgen::detail
