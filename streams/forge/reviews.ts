/** A pull request that waits for the user's review. A type, since an interface is not assignable to `Json`. */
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
