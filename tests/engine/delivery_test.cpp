// Every way of delivering a message gives the inbox that a naive serial Pregel would.
#include <algorithm>
#include <map>

#include "tests/engine/harness.hpp"

namespace approxgen::test {
namespace {

// What a vertex does in a superstep, as a pure function, for the program and the reference alike.
struct Act {
  bool broadcasts;
  bool broadcasts_twice;
  bool sends;
  bool halts;
  bool retires;
  VertexId target;
};

constexpr int chatter_supersteps = 12;

Act act_of(VertexId vertex, int superstep, VertexId count) {
  // Supersteps run from everybody sending to almost nobody, with and without direct messages.
  constexpr std::array broadcast_share{1.0, 1.0, 0.5, 0.01, 0.002, 0.0};
  Random random(detail::mix(vertex, superstep + 1));
  const bool direct = superstep >= chatter_supersteps / 2;
  const bool quiet = superstep % 6 >= 3;
  return {random.uniform() < broadcast_share.at((superstep + 1) % 6),
          direct && random.uniform() < 0.05,
          direct && random.uniform() < 0.3,
          superstep > 0 && random.uniform() < (quiet ? 0.99 : 0.5),
          superstep > 0 && random.uniform() < 0.02,
          static_cast<VertexId>(random.below(count))};
}

std::uint32_t absorb(std::uint32_t digest, std::uint32_t message, VertexId sender, Weight weight) {
  return static_cast<std::uint32_t>(
      detail::mix(detail::mix(digest, message), sender + (static_cast<std::uint64_t>(weight) << 32U)) >> 33U);
}

struct Chatter {
  using Value = std::uint32_t;
  using Message = std::vector<std::uint32_t>;

  void init(Vertex<Chatter>& vertex) const { speak(vertex); }
  void master(Master<Chatter>& master) {
    if (master.superstep() == chatter_supersteps) master.stop();
  }
  void compute(Vertex<Chatter>& vertex, Inbox<Message> inbox) const {
    vertex.value() += inbox.empty() ? 1 : 2;
    for (const auto [message, sender, weight] : inbox.envelopes()) {
      vertex.value() = absorb(vertex.value(), message.back(), sender, weight);
    }
    speak(vertex);
  }
  static void speak(Vertex<Chatter>& vertex) {
    const Act act = act_of(vertex.id(), vertex.superstep(), vertex.graph_size());
    if (act.broadcasts) vertex.broadcast({7, vertex.value()});
    if (act.broadcasts && act.broadcasts_twice) vertex.broadcast({vertex.value() + 1});
    if (act.sends) vertex.send(act.target, {vertex.value() + 2});
    if (act.halts) vertex.vote_to_halt();
    if (act.retires) vertex.retire();
  }
};

std::vector<double> serial_chatter(const Graph& graph) {
  struct Letter {
    bool direct;
    std::uint32_t message;
    VertexId sender;
    Weight weight;
  };
  const VertexId count = graph.vertex_count();
  std::vector<std::uint32_t> values(count);
  std::vector<bool> halted(count);
  std::vector<bool> retired(count);
  std::vector<std::vector<Letter>> inboxes(count);
  for (int superstep = -1; superstep < chatter_supersteps; ++superstep) {
    std::vector<std::vector<Letter>> next(count);
    for (VertexId vertex = 0; vertex < count; ++vertex) {
      if (retired[vertex] || (halted[vertex] && inboxes[vertex].empty())) continue;
      std::uint32_t& value = values[vertex];
      if (superstep >= 0) value += inboxes[vertex].empty() ? 1 : 2;
      std::ranges::stable_sort(inboxes[vertex], {}, &Letter::direct);
      for (const Letter& letter : inboxes[vertex])
        value = absorb(value, letter.message, letter.sender, letter.weight);
      const Act act = act_of(vertex, superstep, count);
      for (std::uint32_t round = 0; act.broadcasts && round < (act.broadcasts_twice ? 2U : 1U); ++round) {
        for (EdgeIndex arc = graph.out().offsets[vertex]; arc < graph.out().offsets[vertex + 1]; ++arc) {
          next[graph.out().targets[arc]].push_back(
              {round == 1, value + round, vertex, graph.out().weight(arc)});
        }
      }
      if (act.sends) next[act.target].push_back({true, value + 2, vertex, 1});
      halted[vertex] = act.halts;
      retired[vertex] = act.retires;
    }
    inboxes = std::move(next);
  }
  return {values.begin(), values.end()};
}

TEST(Delivery, MatchesASerialReferenceWhetherPushedOrPulled) {
  for (const char* source : {"gen:social:vertices=9000,degree=12,weighted=1,directed=1",
                             "gen:social:vertices=5000,degree=10", "gen:kronecker:scale=10,weighted=1"}) {
    const Graph graph = load_graph(source);
    const std::vector<double> expected = serial_chatter(graph);
    for (const int threads : {1, 2, 5}) {
      const RunResult result = program_of<PlainKernels<Chatter>>().run(graph, with("exact", threads));
      EXPECT_EQ(numbers_of(result), expected) << source << " on " << threads;
      const auto pushes = std::ranges::count_if(result.supersteps, &Superstep::pushed);
      EXPECT_GT(pushes, 0);
      EXPECT_LT(pushes, chatter_supersteps - 2);
    }
  }
}

struct Wave {
  using Value = int;
  using Message = Signal;

  void init(Vertex<Wave>& vertex) const {
    vertex.value() = vertex.label().rank == 0 ? 0 : -1;
    if (vertex.value() == 0) return spread(vertex);
    vertex.vote_to_halt();
  }
  void compute(Vertex<Wave>& vertex, Inbox<Message> inbox) const {
    vertex.value() = vertex.superstep() + static_cast<int>(inbox.size());
    spread(vertex);
  }
  static void spread(Vertex<Wave>& vertex) {
    vertex.broadcast({});
    vertex.retire();
  }
};

TEST(Delivery, ASparseSuperstepTouchesOnlyItsFrontier) {
  const Graph graph = chain(20'000);
  const RunResult result = program_of<PlainKernels<Wave>>().run(graph, with("exact"));
  EXPECT_EQ(numbers_of(result)[graph.vertex(*graph.find("19999"))], 19'999);
  for (const Superstep& step : result.supersteps) {
    ASSERT_LE(step.total.active_vertices + step.total.arcs_scanned, 3U);
  }
}

// Each vertex sends its label to its neighbours one by one, and keeps what arrives.
template <class Fold>
struct Folding {
  struct Value {
    std::size_t count;
    double first;
  };
  using Message = double;
  using Combiner = Fold;

  void init(Vertex<Folding>& vertex) const {
    for (const Edge edge : vertex.edges()) vertex.send(edge, vertex.label().rank);
    vertex.vote_to_halt();
  }
  void compute(Vertex<Folding>& vertex, Inbox<Message> inbox) const {
    vertex.value() = {inbox.size(), inbox.front()};
    vertex.vote_to_halt();
  }
};

template <class Fold>
void expect_folded() {
  const Graph graph = load_graph("gen:social:vertices=4000,degree=10,directed=1");
  std::vector<double> expected;
  for (VertexId vertex = 0; vertex < graph.vertex_count(); ++vertex) {
    Fold fold;
    for (const VertexId sender : graph.in().neighbors(vertex)) fold.add(graph.label(sender).rank);
    const bool any = graph.in().degree(vertex) != 0;
    expected.insert(expected.end(), {any ? 1.0 : 0.0, any ? fold.value() : 0});
  }
  const RunResult result = program_of<PlainKernels<Folding<Fold>>>().run(graph, with("exact", 3));
  EXPECT_EQ(numbers_of(result), expected);
  EXPECT_EQ(result.init.total.messages_sent, graph.arc_count());
}

TEST(Delivery, ACombinerLeavesOneMessage) {
  expect_folded<Sum<double>>();
  expect_folded<Min<double>>();
}

struct Smallest {
  using Value = std::uint32_t;
  using Message = std::uint32_t;
  static constexpr bool accepts_early_messages = true;

  void init(Vertex<Smallest>& vertex) const {
    vertex.broadcast(vertex.value() = vertex.label().rank);
    vertex.vote_to_halt();
  }
  void compute(Vertex<Smallest>& vertex, Inbox<Message> inbox) const {
    const std::uint32_t least = std::ranges::min(inbox);
    if (least < vertex.value()) vertex.broadcast(vertex.value() = least);
    vertex.vote_to_halt();
  }
};

TEST(Modes, EarlyMessagesReachTheSameFixedPointSooner) {
  const Program& program = program_of<PlainKernels<Smallest>>();
  const Graph graph = load_graph("gen:social:vertices=6000,degree=4");
  const RunResult bsp = program.run(graph, with("exact"));
  const auto work = [](const RunResult& result) {
    std::uint64_t sent = 0;
    for (const Superstep& step : result.supersteps) sent += step.total.messages_sent;
    return sent;
  };
  for (const Mode mode : {Mode::sync, Mode::async}) {
    RunOptions options = with("exact", 3);
    options.mode = mode;
    const RunResult result = program.run(graph, options);
    EXPECT_EQ(numbers_of(result), numbers_of(bsp));
    EXPECT_LT(work(result), work(bsp));
  }
}

TEST(Modes, SyncIsTheSameAtAnyThreadCount) {
  const Graph graph = load_graph("gen:social:vertices=20000,degree=6");
  RunOptions options = with("stop:after=2", 1);
  options.mode = Mode::sync;
  const auto serial = numbers_of(program_of<PlainKernels<Smallest>>().run(graph, options));
  options.threads = 4;
  EXPECT_EQ(numbers_of(program_of<PlainKernels<Smallest>>().run(graph, options)), serial);
}

TEST(Modes, AProgramMustAllowEarlyMessages) {
  RunOptions options;
  options.mode = Mode::async;
  EXPECT_CONTAINS(failure_of([&] { program_of<PlainKernels<Wave>>().run(chain(3), options); }),
                  "accepts_early_messages");
}

}  // namespace
}  // namespace approxgen::test
