// Parameters, aggregators, the master, output, metrics and failures.
#include <cmath>
#include <optional>

#include "tests/engine/harness.hpp"
#include "tests/support/files.hpp"

namespace approxgen::test {
namespace {

struct Echo {
  struct Value {
    Label source;
    std::array<float, 2> reals;
    std::vector<int> wholes;
    std::string text;
  };
  using Message = Signal;

  Label source;
  float ratio = 0.1F;
  std::optional<int> count;
  AbsoluteThreshold tolerance = 0.25;
  bool loud = false;
  std::string text = "a\tb";
  std::uint8_t small = 3;

  void compute(Vertex<Echo>& vertex, Inbox<Message> /*inbox*/) const {
    vertex.value() = {source,
                      {ratio, static_cast<float>(tolerance)},
                      {count.value_or(std::numeric_limits<int>::max()), loud ? small : 0},
                      text};
    vertex.vote_to_halt();
  }
};

struct EchoKernels : PlainKernels<Echo> {
  static void parameters(auto& list) {
    list.add("source", &Echo::source);
    list.add("ratio", &Echo::ratio, "A share.");
    list.add("count", &Echo::count);
    list.add("tolerance", &Echo::tolerance);
    list.add("loud", &Echo::loud);
    list.add("text", &Echo::text);
    list.add("small", &Echo::small);
  }
};

Graph fan() {
  const std::vector<InputEdge> edges{{30, 10}, {30, 200}};
  return build_graph(edges);
}

std::string echo(const std::map<std::string, std::string>& parameters, double sample_ratio = 1) {
  RunOptions options;
  options.parameters = parameters;
  options.sample_ratio = sample_ratio;
  const ScratchFolder folder;
  write_values(program_of<EchoKernels>().run(fan(), options), folder.path() / "values");
  return read_file(folder.path() / "values");
}

TEST(Parameters, DefaultsAreDescribedAndValuesComeInTheInputsOrder) {
  EXPECT_EQ(echo({}),
            "10\t30 0.1 0.25 inf 0 a\\tb\n30\t30 0.1 0.25 inf 0 a\\tb\n200\t30 0.1 0.25 inf 0 a\\tb\n");
  std::string described;
  for (const ParameterInfo& parameter : program_of<EchoKernels>().info().parameters) {
    described += parameter.name + "=" + parameter.default_value + " ";
  }
  EXPECT_EQ(described, "source= ratio=0.1 count= tolerance=0.25 loud=false text=a\\tb small=3 ");
}

TEST(Parameters, AreSetFromTextAndAThresholdFollowsTheSample) {
  EXPECT_CONTAINS(
      echo({{"source", "200"}, {"ratio", "1e-3"}, {"count", "-4"}, {"loud", "1"}, {"text", "x"}}, 0.5),
      "10\t200 0.001 0.5 -4 3 x\n");
}

TEST(Parameters, BadOnesAreNamed) {
  EXPECT_CONTAINS(failure_of([] { echo({{"ratoi", "1"}}); }), "'ratoi'; did you mean 'ratio'?");
  EXPECT_CONTAINS(failure_of([] { echo({{"source", "11"}}); }), "vertex '11' is not in the graph");
  EXPECT_CONTAINS(failure_of([] { echo({{"small", "256"}}); }), "from 0 to 255, not '256'");
  EXPECT_CONTAINS(failure_of([] { echo({{"count", "1.5"}}); }), "'count' must be a whole number");
  EXPECT_CONTAINS(failure_of([] { echo({{"ratio", "nan"}}); }), "'ratio' must be a number");
}

// Draws numbers, halts, and is woken by the master to learn their sum.
struct Census {
  using Value = double;
  using Message = Signal;
  struct Aggregates {
    Sum<float> total;
    Max<VertexId> last;
    Sums<int> by_parity;
  };

  void master(Master<Census>& master) {
    if (!master.idle() || reporting) return;
    reporting = true;
    master.wake_all();
  }
  // Not const, and with a member as scratch.
  void compute(Vertex<Census>& vertex, Inbox<Message> /*inbox*/) {
    scratch = vertex.random().uniform();
    vertex.aggregate().total.add(static_cast<float>(scratch));
    vertex.aggregate().last.add(vertex.id());
    vertex.aggregate().by_parity.add(vertex.id() % 2, 1);
    const Aggregates& totals = vertex.totals();
    if (reporting && totals.last.value() + 1 == 2U * totals.by_parity.value(1))
      vertex.value() = totals.total.value();
    vertex.vote_to_halt();
  }

  bool reporting = false;
  double scratch = 0;
};

TEST(Aggregators, GiveTheSameBitsAtAnyThreadCountAndFollowTheSeed) {
  const Graph graph = chain(30'000);
  const auto total = [&](int threads, std::uint64_t seed) {
    const RunResult result = program_of<PlainKernels<Census>>().run(graph, with("exact", threads, seed));
    EXPECT_EQ(result.supersteps.size(), 2U);
    return numbers_of(result).back();
  };
  EXPECT_NEAR(total(1, 1), 15'000, 300);
  EXPECT_EQ(total(1, 1), total(4, 1));
  EXPECT_NE(total(1, 1), total(1, 2));
}

struct Faulty {
  using Value = int;
  using Message = int;
  int fault = 0;

  void compute(Vertex<Faulty>& vertex, Inbox<Message> /*inbox*/) const {
    if (vertex.superstep() < 2 || vertex.label().rank != 7) return;
    if (fault == 1) throw std::domain_error("no good");
    if (fault == 2) throw std::bad_alloc();
    if (fault == 3) throw fault;
    if (fault == 4) vertex.send(vertex.graph_size(), 0);
  }
};

struct FaultyKernels : PlainKernels<Faulty> {
  static void parameters(auto& list) { list.add("fault", &Faulty::fault); }
};

std::string fault(int number, const Graph& graph, RunOptions options = with("exact")) {
  options.parameters["fault"] = std::to_string(number);
  return failure_of([&] { program_of<FaultyKernels>().run(graph, options); });
}

TEST(Failures, NameTheVertexTheSuperstepAndTheCause) {
  const Graph graph = chain(20'000);
  EXPECT_EQ(fault(1, graph), "test: vertex 7 failed in superstep 2: no good");
  EXPECT_CONTAINS(fault(2, graph), "out of memory");
  EXPECT_CONTAINS(fault(3, graph), "not a std::exception");
  EXPECT_CONTAINS(fault(4, graph), "sent to id 20000");
  EXPECT_CONTAINS(fault(0, graph, with("sample")), "'sample' applies nowhere");
}

TEST(Failures, AProgramThatNeverHaltsIsEnded) {
  EXPECT_CONTAINS(fault(0, chain(9)), "never halts");
  RunOptions limited;
  limited.max_supersteps = 5;
  EXPECT_CONTAINS(fault(0, chain(9), limited), "limit of 5 supersteps");
  EXPECT_EQ(fault(0, chain(9), with("stop:after=6000")), "no failure");
  EXPECT_EQ(fault(0, Graph()), "no failure");
}

class FixedValues final : public Values {
 public:
  explicit FixedValues(std::vector<double> numbers) : numbers_(std::move(numbers)) {}
  void append_text(VertexId /*vertex*/, std::string& /*text*/) const override {}
  void append_numbers(VertexId vertex, std::vector<double>& numbers) const override {
    numbers.push_back(numbers_[vertex]);
  }

 private:
  std::vector<double> numbers_;
};

double error_between(Metric metric, const std::vector<double>& exact, const std::vector<double>& other) {
  const auto result = [](const std::vector<double>& numbers) {
    RunResult made;
    made.graph = chain(numbers.size());
    made.values = std::make_shared<FixedValues>(numbers);
    made.summary.add("series", numbers);
    return made;
  };
  return detail::measure_error(metric, result(exact), result(other));
}

TEST(Metrics, FollowTheirDefinitions) {
  const double inf = INFINITY;
  EXPECT_DOUBLE_EQ(error_between(Metric::normalized_l2, {3, 4, inf}, {3, 5, inf}), 0.2);
  EXPECT_DOUBLE_EQ(error_between(Metric::normalized_l1, {3, 1, 4}, {2, inf, 4}), 0.25);
  EXPECT_DOUBLE_EQ(error_between(Metric::normalized_l0, {1, 2, 3, 4}, {1, 2, 3, 9}), 0.25);
  EXPECT_DOUBLE_EQ(error_between(Metric::mean_relative, {0, 2, 4, 1, inf}, {0, 4, inf, 1, inf}), 0.5);
  EXPECT_DOUBLE_EQ(error_between(Metric::summary, {1, 2, 4, 8}, {1, 2}), (0.5 + 0.75) / 4);
  EXPECT_EQ(error_between(Metric::normalized_l2, {1, 2}, {1, NAN}), inf);
}

}  // namespace
}  // namespace approxgen::test
