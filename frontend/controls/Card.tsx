import type { ComponentChildren } from "preact";

interface Props {
  title: string;
  url: string;
  picture: ComponentChildren;
  children: ComponentChildren;
  footer?: ComponentChildren;
}

/** A picture with a few words, all of it a link. */
export function Card({ title, url, picture, children, footer }: Props) {
  return (
    <article class="card">
      {picture}
      <h3 dir="auto">
        <a class="covers" href={url}>
          {title}
        </a>
      </h3>
      <p>{children}</p>
      {footer}
    </article>
  );
}
