// Builds a graph in memory, then chooses, predicts and runs a variant of heat.cpp on it.
#include <cstdio>
#include <vector>

#include <approxgen/error.hpp>
#include <approxgen/evaluate.hpp>
#include <approxgen/graph_io.hpp>
#include <approxgen/predict.hpp>

/// A ring in which each point touches the 40 on either side.
approxgen::Graph ring(std::uint64_t points) {
  std::vector<approxgen::InputEdge> edges;
  for (std::uint64_t point = 0; point < points; ++point) {
    for (std::uint64_t step = 1; step <= 40; ++step) edges.push_back({point, (point + step) % points});
  }
  return approxgen::build_graph(edges, {.directed = false});
}

int main() try {
  const approxgen::Program& heat = approxgen::find_program("heat");
  const approxgen::Graph graph = ring(4000);

  approxgen::EvaluateOptions search;
  search.max_error = 0.01;
  search.run.parameters["steps"] = "5";
  approxgen::RunOptions chosen = search.run;
  chosen.variant = approxgen::evaluate(heat, graph, search).best().variant;

  const approxgen::Prediction prediction = approxgen::predict(heat, graph, {.run = chosen});
  std::printf("%s should take %.3f s\n", chosen.variant.spec().c_str(), prediction.seconds.value);

  const approxgen::RunResult result = heat.run(graph, chosen);
  std::vector<double> temperature;
  result.values->append_numbers(graph.vertex(*graph.find("0")), temperature);
  std::printf("it took %.3f s, and point 0 is at %.1f K\n", result.seconds(), temperature.front());

  const double error = heat.error(heat.run(graph, search.run), result);
  std::printf("measured error: %.3f%%\n", 100 * error);
  return error <= 2 * search.max_error ? 0 : 1;
} catch (const approxgen::Error& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
