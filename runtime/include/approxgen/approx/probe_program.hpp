// Runs a vertex program on a small generated graph, serially, for calibration. It stands in for the few
// functions of the runtime library that a program can reach, so that a probe links against nothing.
#pragma once

#include <cstdlib>
#include <memory>

#include <approxgen/approx/probe.hpp>
#include <approxgen/detail/rehearsal.hpp>

// NOLINTBEGIN(misc-definitions-in-headers): a probe is one translation unit.
namespace approxgen {

namespace detail {

struct GraphStorage {
  std::vector<EdgeIndex> offsets = {0};
  std::vector<VertexId> targets;
  std::vector<Weight> weights;
  std::vector<VertexId> identity;
};

class Gatherer {
 public:
  std::vector<VertexId> senders;
};

SlotList gather(Gatherer& /*gatherer*/) { return {}; }
bool has_mail(Gatherer& /*gatherer*/) { return false; }
VertexId sender_of(const Gatherer& gatherer, Slot slot) { return gatherer.senders[slot]; }
void insert_vertex(VertexSet& /*set*/, VertexId /*vertex*/) {}
void throw_unknown_target(VertexId /*target*/, VertexId /*count*/) { throw Error("a message to no vertex"); }
void* allocate_block(std::size_t bytes) { return ::operator new(bytes, std::align_val_t{64}); }
void free_block(void* block, std::size_t /*bytes*/) noexcept {
  ::operator delete(block, std::align_val_t{64});
}

}  // namespace detail

Graph::Graph() : Graph(std::make_shared<detail::GraphStorage>()) {}
Graph::Graph(std::shared_ptr<const detail::GraphStorage> storage)
    : storage_(std::move(storage)),
      out_{storage_->offsets.data(), storage_->targets.data(), storage_->weights.data()},
      in_(out_),
      labels_(storage_->identity.data()),
      vertices_(labels_),
      vertex_count_(static_cast<VertexId>(storage_->identity.size())) {}
EdgeIndex Graph::edge_count() const { return arc_count() / 2; }
Graph Graph::along(Flow /*flow*/) const { return *this; }
std::string Graph::name(Label label) const { return std::to_string(label.rank); }
std::optional<std::string> Graph::negative_weight() const { return std::nullopt; }
std::uint64_t Graph::memory_bytes() const { return 0; }
std::optional<Label> Graph::find(std::string_view text) const {
  const auto rank = std::strtoul(std::string(text).c_str(), nullptr, 10);
  return rank < vertex_count_ ? std::optional(Label{static_cast<std::uint32_t>(rank)}) : std::nullopt;
}

}  // namespace approxgen
// NOLINTEND(misc-definitions-in-headers)

namespace approxgen::approx::probe {

/// Undirected and weighted, with degrees that fall from about 150 to about 10.
inline Graph generated_graph() {
  constexpr VertexId count = 300;
  const auto storage = std::make_shared<detail::GraphStorage>();
  for (VertexId from = 0; from < count; ++from) {
    for (VertexId to = 0; to < count; ++to) {
      Random random(detail::mix(std::min(from, to), std::max(from, to)));
      if (from == to || random.uniform() * std::sqrt((from + 1.0) * (to + 1.0)) > 6) continue;
      storage->targets.push_back(to);
      storage->weights.push_back(0.5 + random.uniform());
    }
    storage->offsets.push_back(storage->targets.size());
    storage->identity.push_back(from);
  }
  return Graph(storage);
}

/// `compute(program, vertex, inbox)` calls the instrumented clone.
template <class P, class Compute>
class SerialRun {
 public:
  SerialRun(P& program, Compute compute) : program_(program), compute_(compute) {}

  void run() {
    step_ = {graph_, graph_.out(), -1, 1, 0};
    if constexpr (requires { program_.setup(graph_); }) program_.setup(graph_);
    sweep([&]([[maybe_unused]] Vertex<P>& vertex, Inbox<Message> /*inbox*/) {
      if constexpr (requires { program_.init(vertex); }) program_.init(vertex);
    });
    constexpr int most_supersteps = 12;
    for (step_.superstep = 0; step_.superstep < most_supersteps && continues(); ++step_.superstep) {
      sweep([&](Vertex<P>& vertex, Inbox<Message> inbox) {
        if (inbox.size() >= fewest_messages && (vertex.id() + step_.superstep) % 23 == 0)
          try_samples(vertex, inbox);
        compute_(program_, vertex, inbox);
      });
    }
  }

 private:
  using Message = typename P::Message;

  struct Mail {
    std::vector<detail::Cell<Message>> messages;
    std::vector<Weight> weights;
    detail::Gatherer gatherer;
  };
  struct Status {
    typename P::Value value{};
    bool halted = false;
    bool retired = false;
  };

  bool is_active(VertexId id) const {
    return !status_[id].retired && (!status_[id].halted || !mail_[id].messages.empty());
  }

  bool continues() {
    step_.step_key = detail::mix(1, step_.superstep);
    bool idle = true;
    for (VertexId id = 0; id < count_; ++id) idle = idle && !is_active(id);
    typename Master<P>::Requests requests;
    Master<P> master(step_, totals_, idle, requests);
    if constexpr (requires { program_.master(master); }) program_.master(master);
    for (Status& status : status_) status.halted = status.halted && !requests.wake_all;
    return !requests.stop && (!idle || requests.wake_all);
  }

  void try_samples(const Vertex<P>& vertex, const Inbox<Message>& inbox) {
    trial([&] {
      const auto result =
          detail::rehearse(vertex, [&](Vertex<P>& stand_in) { compute_(program_, stand_in, inbox); });
      std::vector<double> numbers;
      append_numbers(result.value, numbers);
      return numbers;
    });
  }

  template <class Work>
  void sweep(Work work) {
    std::vector<Mail> next(count_);
    detail::AggregatesOf<P> terms{};
    std::vector<detail::Slot> slots;
    for (VertexId id = 0; id < count_; ++id) {
      if (!is_active(id)) continue;
      Mail& mail = mail_[id];
      while (slots.size() < mail.messages.size()) slots.push_back(static_cast<detail::Slot>(slots.size()));
      const detail::SlotList list{slots.data(), mail.weights.data(),
                                  static_cast<std::uint32_t>(mail.messages.size())};
      Message broadcast{};
      detail::Outbox<Message> outbox;
      Vertex<P> vertex(step_, totals_, id, {&status_[id].value, &broadcast, &terms, &outbox});
      work(vertex, detail::InboxAccess::make(list.size > 0 ? &mail.messages[0].item : &broadcast,
                                             &mail.gatherer, 0, list, false));

      const detail::Effects<P>& effects = detail::VertexAccess::effects(vertex);
      status_[id].halted = effects.halted;
      status_[id].retired = effects.retired;
      if (effects.sent) vertex.broadcast(broadcast);
      for (std::size_t sent = 0; sent < outbox.addresses.size(); ++sent) {
        Mail& box = next[outbox.addresses[sent].target];
        box.messages.push_back(std::move(outbox.messages[sent]));
        box.weights.push_back(outbox.addresses[sent].weight);
        box.gatherer.senders.push_back(id);
      }
    }
    mail_ = std::move(next);
    totals_ = std::move(terms);
  }

  P& program_;
  Compute compute_;
  Graph graph_ = generated_graph();
  VertexId count_ = graph_.vertex_count();
  detail::StepView step_;
  std::vector<Status> status_ = std::vector<Status>(count_);
  std::vector<Mail> mail_ = std::vector<Mail>(count_);
  detail::AggregatesOf<P> totals_{};
};

template <class P, class Compute>
void exercise_program(P& program, Compute compute) {
  SerialRun<P, Compute>(program, compute).run();
}

}  // namespace approxgen::approx::probe
