#include "server/jetstream/piece_cache.h"

#include <gtest/gtest.h>

namespace hindsight::server::jetstream {
namespace {

Piece Numbered(std::int64_t serial, const std::string& locator = "here") {
  Piece piece;
  piece.set_serial(serial);
  piece.set_locator(locator);
  return piece;
}

TEST(PieceCache, FindsOnlyWhatItWasGivenAndHasNotForgotten) {
  PieceCache cache;
  cache.Keep(Numbered(1), "scans");
  EXPECT_EQ(cache.Find(Numbered(1)), "scans");
  // NATS gives a serial again once it has been restored from a backup.
  EXPECT_EQ(cache.Find(Numbered(1, "another digest")), std::nullopt);
  cache.Forget(Numbered(1));
  EXPECT_EQ(cache.Find(Numbered(1)), std::nullopt);
}

TEST(PieceCache, TheOldestGoFirstOnceItIsFull) {
  PieceCache cache;
  const std::string third(PieceCache::kMostBytes / 3, 'x');
  for (int serial = 1; serial <= 4; ++serial) cache.Keep(Numbered(serial), third);
  EXPECT_FALSE(cache.Find(Numbered(1)));
  EXPECT_TRUE(cache.Find(Numbered(2)));
  for (std::size_t i = 0; i < PieceCache::kMostPieces; ++i) cache.Keep(Numbered(5 + i), "x");
  EXPECT_FALSE(cache.Find(Numbered(4)));
  EXPECT_TRUE(cache.Find(Numbered(5)));
}

}  // namespace
}  // namespace hindsight::server::jetstream
