#include "scenarios/files/packed_genotypes.h"

#include <cerrno>
#include <filesystem>
#include <system_error>

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include "support/base/require.h"

namespace hdsim {
namespace {

constexpr std::string_view kBedSignature = "\x6C\x1B";
constexpr Index kBedHeaderBytes = 3;

class PackedGenotypes final : public Columns {
 public:
  PackedGenotypes(Bed bed, Indices samples, Indices snps, std::vector<double> means)
      : Columns(std::ssize(samples), std::ssize(snps)),
        bed_(std::move(bed)),
        samples_(std::move(samples)),
        snps_(std::move(snps)),
        means_(std::move(means)) {}

  void read(Index j, double* out) const override {
    const std::array<double, 4> values = values_of(j);
    const Index snp = snps_[j];
    for (const Index sample : samples_) *out++ = values[bed_.code(snp, sample)];
  }

  void read(Index j, const Indices& some, double* out) const override {
    const std::array<double, 4> values = values_of(j);
    const Index snp = snps_[j];
    for (const Index row : some) *out++ = values[bed_.code(snp, samples_[row])];
  }

 private:
  [[nodiscard]] std::array<double, 4> values_of(Index j) const { return {2, means_[j], 1, 0}; }

  Bed bed_;
  Indices samples_;
  Indices snps_;
  std::vector<double> means_;
};

}  // namespace

Bed::Bed(std::string_view bytes, Index samples, Index snps, const std::string& source,
         std::shared_ptr<const void> owner)
    : owner_(std::move(owner)), stride_((samples + 3) / 4) {
  require(
      bytes.starts_with(kBedSignature) && std::ssize(bytes) >= kBedHeaderBytes,
      "{} is not a PLINK 1 .bed file. For a .pgen file or a VCF, write one with plink2 --make-bed",
      source);
  require(bytes[2] == 1,
          "{} is sample-major, as the oldest versions of PLINK wrote it; rewrite it with plink "
          "--make-bed",
          source);
  calls_ = bytes.substr(kBedHeaderBytes);
  const Index expected = snps * stride_;
  require(std::ssize(calls_) == expected,
          "{} has {} bytes, but the {} samples of its .fam and the {} SNPs of its .bim need {}. {}",
          source, bytes.size(), samples, snps, expected + kBedHeaderBytes,
          std::ssize(calls_) < expected
              ? "It is truncated, or the three files are not one fileset"
              : "The three files are not one fileset, or the .bim or .fam has lost lines");
}

Bed Bed::open(const std::string& path, Index samples, Index snps) {
  std::error_code error;
  const std::size_t size = std::filesystem::file_size(path, error);
  require(!error, "cannot read {}: {}", path, error.message());
  if (size == 0) return {"", samples, snps, path};
  const int file = ::open(path.c_str(), O_RDONLY | O_CLOEXEC);
  void* start = file < 0 ? MAP_FAILED : mmap(nullptr, size, PROT_READ, MAP_PRIVATE, file, 0);
  const int cause = errno;
  if (file >= 0) close(file);
  require(start != MAP_FAILED, "cannot read {}: {}", path, std::generic_category().message(cause));
  return {{static_cast<const char*>(start), size},
          samples,
          snps,
          path,
          std::shared_ptr<void>(start, [size](void* mapped) { munmap(mapped, size); })};
}

CallCounts::CallCounts(const Bed& bed, Index snp, const Indices& samples) {
  std::array<Index, 4> counts{};
  for (const Index sample : samples) ++counts[bed.code(snp, sample)];
  missing = counts[1];
  const Index called = std::ssize(samples) - missing;
  if (called > 0)
    mean = static_cast<double>(2 * counts[0] + counts[2]) / static_cast<double>(called);
}

SharedColumns packed_genotypes(Bed bed, Indices samples, Indices snps, std::vector<double> means) {
  return std::make_shared<PackedGenotypes>(std::move(bed), std::move(samples), std::move(snps),
                                           std::move(means));
}

}  // namespace hdsim
