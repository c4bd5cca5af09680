// Times fastmath, interp and memo against the C library, a call at a time, with the knobs read at run time as
// generated code reads them. Level 0 is the plain call.
#include <benchmark/benchmark.h>

#include <cmath>
#include <string>
#include <vector>

#include <approxgen/approx/fastmath.hpp>
#include <approxgen/approx/interp.hpp>
#include <approxgen/approx/memo.hpp>
#include <approxgen/random.hpp>

namespace {

namespace approx = approxgen::approx;

constexpr std::size_t batch = 1 << 14;

template <class T, class Function>
void time_calls(benchmark::State& state, double low, double high, Function function) {
  approxgen::Random random(1);
  std::vector<T> inputs(batch);
  std::vector<T> outputs(batch);
  for (T& x : inputs) x = static_cast<T>(low + (high - low) * random.uniform());
  const auto level = static_cast<approx::Level>(state.range(0));
  approx::context.knobs.fastmath = approx::context.knobs.interp = level;
  approx::context.knobs.memo = {4096, 8};
  while (state.KeepRunningBatch(batch)) {
    for (std::size_t i = 0; i < batch; ++i) outputs[i] = function(inputs[i]);
    benchmark::DoNotOptimize(outputs.data());
    benchmark::ClobberMemory();
  }
}

template <class T, class Exact, class Approximate>
void compare(const std::string& name, double low, double high, Exact exact, Approximate approximate,
             int levels = approx::max_level) {
  const std::string title = name + (sizeof(T) == sizeof(float) ? "/float" : "/double");
  const auto run = [=](benchmark::State& state) {
    if (state.range(0) == 0) return time_calls<T>(state, low, high, exact);
    time_calls<T>(state, low, high, approximate);
  };
  benchmark::RegisterBenchmark(title.c_str(), run)->DenseRange(0, levels);
}

template <class T>
T soft_edge(T x) {
  return std::log((T{1.25} * std::exp(x) + 1) / (std::exp(x) + T{1.25}));
}

#define COMPARE(name, low, high) \
  compare<T>(#name, low, high, [](T x) { return std::name(x); }, [](T x) { return approx::fast::name(x); })

template <class T>
void register_all() {
  COMPARE(exp, -10, 10);
  COMPARE(exp2, -10, 10);
  COMPARE(expm1, -3, 3);
  COMPARE(log, 0.01, 100);
  COMPARE(log2, 0.01, 100);
  COMPARE(log10, 0.01, 100);
  COMPARE(log1p, 0, 2);
  COMPARE(cbrt, 0.01, 100);
  COMPARE(sin, -6, 6);
  COMPARE(cos, -6, 6);
  COMPARE(atan, -3, 3);
  COMPARE(sinh, -3, 3);
  COMPARE(cosh, -3, 3);
  COMPARE(tanh, -3, 3);
  COMPARE(atanh, -0.99, 0.99);
  compare<T>(
      "pow", 0.01, 10, [](T x) { return std::pow(x, x / 4); },
      [](T x) { return approx::fast::pow(x, x / 4); });

  const auto exact = [](T x) { return soft_edge(x); };
  compare<T>("interp", -8, 8, exact, [=](T x) {
    return approx::interpolate(approx::context.knobs.interp, approx::setting(), exact, x);
  });
  compare<T>(
      "memo", 1, 2, exact,
      [=](T x) { return approx::memoize(approx::context.knobs.memo, approx::setting(), exact, x); }, 1);
}

}  // namespace

int main(int argc, char** argv) {
  register_all<float>();
  register_all<double>();
  benchmark::Initialize(&argc, argv);
  benchmark::RunSpecifiedBenchmarks();
}
