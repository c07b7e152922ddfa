// The hottest kernels at their usual sizes, beside what this processor can do at best.

#include "methods/kernels/kernels.h"

#include <array>
#include <functional>

#include <benchmark/benchmark.h>

#include "methods/data/design.h"
#include "methods/kernels/inverse_factor.h"
#include "support/system/stopwatch.h"

namespace hdsim {
namespace {

constexpr Index kRows = 100;

// Rivals take turns, so that a shared machine's changes of pace fall on all of them.
double seconds_for(const std::function<void()>& work, int repeats) {
  const Stopwatch watch;
  for (int k = 0; k < repeats; ++k) work();
  return watch.seconds() / repeats;
}

void read_through(const Vector& memory) {
  std::array<IntPack, 4> seen{};
  for (Index i = 0; i + 4 * kLanes <= memory.size(); i += 4 * kLanes) {
#pragma GCC unroll 4
    for (Index k = 0; k < 4; ++k)
      seen[k] |= __builtin_bit_cast(IntPack, load(&memory[i + k * kLanes]));
  }
  benchmark::DoNotOptimize((seen[0] | seen[1] | seen[2] | seen[3])[0]);
}

// A plain read of as many bytes comes from the same cache as the kernel's operands.
template <typename Real>
void compare_with_best(benchmark::State& state, Index entries, Index bytes,
                       const std::function<void()>& kernel) {
  constexpr Index kSide = 256;
  const MatrixOf<Real> square = MatrixOf<Real>::Ones(kSide, kSide);
  MatrixOf<Real> product = square;
  const Vector memory = Vector::Ones(bytes / 8);
  double own = 0;
  double multiplying = 0;
  double reading = 0;
  for ([[maybe_unused]] auto iteration : state) {
    const double seconds = seconds_for(kernel, 1000);
    state.SetIterationTime(seconds * 1000);
    own += seconds;
    multiplying += seconds_for([&] { product.noalias() = square * square; }, 2);
    reading += seconds_for([&] { read_through(memory); }, 1000);
  }
  const double billions = static_cast<double>(state.iterations()) / 1e9;
  const double own_rate = 2 * static_cast<double>(entries) * billions / own;
  const double best_rate = 2 * kSide * kSide * kSide * billions / multiplying;
  state.counters = {{"gflops", own_rate},
                    {"matmul_gflops", best_rate},
                    {"of_matmul", own_rate / best_rate},
                    {"read_gb_per_s", static_cast<double>(bytes) * billions / reading},
                    {"of_read", reading / own}};
}

template <typename Real, bool Transposed>
void active_columns(benchmark::State& state) {
  const Index count = state.range(0);
  const MatrixOf<Real> x = MatrixOf<Real>::Ones(padded<Real>(kRows), count);
  std::vector<const Real*> columns;
  for (Index k = 0; k < count; ++k) columns.push_back(x.col(k).data());
  const VectorOf<Real> given = x.col(0);
  VectorOf<Real> out = given;
  compare_with_best<Real>(state, kRows * count, x.size() * sizeof(Real), [&] {
    if (Transposed) return dots(columns, given.data(), x.rows(), 1, out.data());
    combine(columns, given.data(), x.rows(), out.data());
  });
}

// A solve takes two products with one triangle.
template <typename Real>
void factor_solve(benchmark::State& state) {
  const Index size = state.range(0);
  auto factor = BasicInverseFactor<Real>::of(MatrixOf<Real>::Identity(size, size));
  const VectorOf<Real> given = VectorOf<Real>::Ones(size);
  VectorOf<Real> out = given;
  const Index entries = size * (size + 1);
  compare_with_best<Real>(state, entries, entries * sizeof(Real) / 2,
                          [&] { factor.solve(given.data(), out.data()); });
}

// Its products are of 16-bit integers, and are set against single precision's.
void rounded_columns(benchmark::State& state) {
  const Matrix x = Matrix::Identity(kRows, 1000);
  const Design design(x);
  const RoundedColumns::Entries entries = design.rounded().zeros();
  std::vector<float> out(design.rounded().padded_columns());
  compare_with_best<float>(state, x.size(), 2 * kRows * std::ssize(out),
                           [&] { design.rounded().multiply(entries, out.data()); });
}

// The rivals take several times as long as the kernel, whose time alone is counted.
void briefly(benchmark::internal::Benchmark* timed) { timed->UseManualTime()->MinTime(0.15); }

BENCHMARK(factor_solve<float>)->Name("kernel/solve/single")->Arg(48)->Apply(briefly);
BENCHMARK(factor_solve<double>)->Name("kernel/solve/double")->Arg(80)->Apply(briefly);
BENCHMARK(active_columns<float, true>)->Name("kernel/dots/single")->Arg(48)->Apply(briefly);
BENCHMARK(active_columns<double, true>)->Name("kernel/dots/double")->Arg(80)->Apply(briefly);
BENCHMARK(active_columns<float, false>)->Name("kernel/combine/single")->Arg(48)->Apply(briefly);
BENCHMARK(active_columns<double, false>)->Name("kernel/combine/double")->Arg(80)->Apply(briefly);
BENCHMARK(rounded_columns)->Name("kernel/rounded")->Apply(briefly);

}  // namespace
}  // namespace hdsim
