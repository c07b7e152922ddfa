#include "reports/figures/network_layout.h"

#include <algorithm>
#include <complex>
#include <numbers>

namespace hdsim {

std::vector<ChartPoint> lay_out_network(Index nodes,
                                        const std::vector<std::pair<Index, Index>>& edges) {
  using Place = std::complex<double>;
  constexpr int kRounds = 300;
  const auto count = static_cast<double>(nodes);
  const double spacing = 1.5 / std::sqrt(count);
  std::vector<Place> places;
  std::vector<double> degrees(nodes);
  for (Index k = 0; k < nodes; ++k)
    places.push_back(std::polar(1.0, 2 * std::numbers::pi * static_cast<double>(k) / count));
  for (const auto& [a, b] : edges) {
    ++degrees[a];
    ++degrees[b];
  }
  for (int round = kRounds; round > 0; --round) {
    std::vector<Place> forces(nodes);
    for (Index a = 0; a < nodes; ++a) {
      // A pull to the centre keeps separate components in view.
      forces[a] = -2.0 * places[a];
      for (Index b = 0; b < nodes; ++b)
        forces[a] +=
            (places[a] - places[b]) * spacing * spacing / (std::norm(places[a] - places[b]) + 1e-9);
    }
    for (const auto& [a, b] : edges) {
      // Weaker springs inside a clique leave room for its labels.
      const Place pull = (places[b] - places[a]) * std::abs(places[b] - places[a]) /
                         (spacing * std::min(degrees[a], degrees[b]));
      forces[a] += pull;
      forces[b] -= pull;
    }
    const double stride = 0.1 * round / kRounds;
    for (Index a = 0; a < nodes; ++a)
      places[a] += forces[a] * std::min(1.0, stride / (std::abs(forces[a]) + 1e-12));
  }
  double reach = 1e-9;
  for (const Place& place : places)
    reach = std::max({reach, std::abs(place.real()), std::abs(place.imag())});
  std::vector<ChartPoint> points;
  for (const Place& place : places) points.push_back({place.real() / reach, place.imag() / reach});
  return points;
}

}  // namespace hdsim
