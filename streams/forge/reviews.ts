/** A pull request that waits for the user's review. */
// eslint-disable-next-line @typescript-eslint/consistent-type-definitions -- an interface is no `Json`
export type ReviewRequest = {
  repository: string;
  number: number;
  title: string;
  url: string;
  openedAt: number;
};

export const MOST_LISTED = 20;

export interface Reviews {
  count: number;
  /** The path of the web page that lists them. */
  page: string;
  /** Some or all of them. */
  pulls: ReviewRequest[];
}
