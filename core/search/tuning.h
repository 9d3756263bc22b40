// The default search's tuning values. They trade time against thoroughness, and none changes the
// objective. Gains are in log credibility.
#pragma once

namespace hindsight::internal::tuning {

// Gating

// Where misses cost nothing, only this ends a look ahead.
inline constexpr int kMostSlabsAhead = 256;
// A gate need not hold fits worse than this: nearly eight standard deviations.
inline constexpr double kWidestBudget = 30;
// A gate allows for clutter this much thinner than at the last detection, as a log.
inline constexpr double kClutterContrast = 3;
// A step this far behind the best one from the same place is not worth listing.
inline constexpr double kBeam = 10;
// Beyond a gap of this many scans a gate changes slowly and is mostly empty. So one serves for
// several scans, as many as the gap is long over this.
inline constexpr int kLongGap = 12;
inline constexpr int kGapOverSharedGate = 5;
// Objects that report seldom keep long intervals credible, and all others would pay for that. So
// after a step that beats a break by this much, the look goes on only this many times as far.
inline constexpr double kGoodReport = 14;
inline constexpr double kReachBeyondGoodReport = 2.5;

// The assignment pass

// Two detections fit any velocity, so a third must agree before a track may claim them.
inline constexpr int kConfirmingLength = 3;
// Tentative tracks that may end at one detection, and how far behind the best of them.
inline constexpr int kTentativeWidth = 3;
inline constexpr double kMostBehind = 6;
// How much worse than a fresh start a tentative track may get. Its first step pays for its speed.
inline constexpr double kFirstStepLeeway = 3;
inline constexpr double kLaterStepLeeway = 1.5;
// Tentative tracks are many, so they are dropped once their misses cost this much.
inline constexpr double kMostTentativeMisses = 3;
// A confirmed track ends once going on is this much less credible than having ended.
inline constexpr double kGivenUp = 7;
// Without scans, the few objects that report seldom must be waited for much longer.
inline constexpr double kMostTentativeSilence = 7;
// A step that falls short of joining two tracks by less than this may be made up by the next ones.
inline constexpr double kStitchingLeeway = 3;

// The sweep

// Steps offered from each partial path, and how much worse than a fresh start one may be.
inline constexpr int kSweepOffers = 4;
inline constexpr double kSweepLeeway = 1;
// A first step needs more leeway. To afford that it does not look far, as if misses cost this many
// times as much: growth backwards finds starts with long gaps.
inline constexpr double kSweepFirstStepLeeway = 5.5;
inline constexpr double kSweepFirstStepMissWeight = 2.5;
// Paths that fall short of paying by less than this are seeds for births.
inline constexpr double kShortfall = 5;

// Annealing

// A step within this of the present one puts a link in doubt. Other links get no moves.
inline constexpr double kDoubtfulStep = 7;
// Moves for each detection in a cycle. Later cycles cover less, and so can cool more slowly.
inline constexpr int kFirstPasses = 4;
inline constexpr double kPassGrowth = 1.6;
// A large window always has some part that goes on, so there the last cycles would dominate.
inline constexpr int kLargeWindow = 50'000;
inline constexpr double kPassGrowthInLargeWindow = 1.4;
// Cycles in which a detection gets moves after the last improvement near it; and after that, where
// cycles keep making this many changes only to undo them, as they do in a tangle.
inline constexpr int kPatienceInTangles = 6;
inline constexpr int kLeastChangesOfTangle = 10;
// Where most detections are on tracks, no faint track waits to be found. So if a hot cycle over
// many of them gains less than this for each, only those that it improved get another.
inline constexpr double kLeastYield = 0.02;
inline constexpr double kCleanShare = 0.8;
inline constexpr int kManyFoci = 1000;
// The temperature falls to this share of the hottest, and is 0 from this share of a cycle on.
inline constexpr double kCoolest = 0.2;
inline constexpr double kQuenchFrom = 0.8;
// Where a track changes its identity: cycles this many times as hot, if no more detections than
// this are in doubt.
inline constexpr double kReheating = 1.75;
inline constexpr int kMostReheated = 1000;
// A window this small can afford to be melted and searched afresh, this often and this slowly.
inline constexpr int kTinyWindow = 50;
inline constexpr int kMeltings = 12;
inline constexpr int kMeltingPasses = 60;

// A step of the planar filter costs a fifth of the others', which buys it more patience and passes.
struct Effort {
  int patience;
  double most_passes;
};
inline constexpr Effort kPlanarEffort = {3, 60};
inline constexpr Effort kImmEffort = {1, 8};

// Moves

// Rivals are drawn warm, since what a swap gains lies mostly elsewhere.
inline constexpr int kRivals = 5;
inline constexpr double kRivalTemperature = 3;
// A look across an occlusion takes many scans. It seldom pays from a false alarm, or from where a
// track goes straight on, so there it has only this chance.
inline constexpr double kChanceOfLookingFar = 0.1;
// Detections that a filter runs over to reach a state that is not stored.
inline constexpr int kRunUp = 7;
// Regrowth frees up to this many detections of a track, and grows up to this many.
inline constexpr int kLongestCut = 6;
inline constexpr int kMostGrowthSteps = 120;
// It draws a step in proportion to its credibility, so one this far behind is hardly ever drawn.
inline constexpr double kRegrowthBeam = 6;
// The paper's objective charges nothing for a wide gate, so a track that is born in clutter would
// straggle on through it. It is given up this far below its best.
inline constexpr double kMostLossOfNewborn = 5;
// Rejoining the rest of a track saves a birth, which a step's own gain does not show.
inline constexpr double kJoiningBonus = 2;
// The price of taking another track's detection is drawn up to this many times its worth.
inline constexpr double kDearestTheft = 1.3;
// Growth that takes more than this many in a row is only running along another track.
inline constexpr int kMostTheftsInARow = 6;

// Refiltering

// A move is screened over this many detections beyond its changes, and looked at for longer only if
// it then falls short by less than this.
inline constexpr int kGlance = 2;
inline constexpr double kMostStillToGain = 3;
inline constexpr int kLongLook = 16;
// The filter of an object that lies still hardly forgets, and nor does a label. So no move is
// followed further than this.
inline constexpr int kFurthestEffect = 96;

}  // namespace hindsight::internal::tuning
