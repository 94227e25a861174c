import { useState } from "preact/hooks";
import { api, byId, call } from "../api/client";
import { useLoaded } from "../api/useLoaded";
import { Card } from "../controls/Card";
import { Thumbnail } from "../viewer/Thumbnail";

const PAGE = 24;

export function Gallery() {
  const [offset, setOffset] = useState(0);
  const { data } = useLoaded(`${offset}`, () =>
    call(api.GET("/api/gallery", { params: { query: { offset } } })),
  );
  const pageButton = (title: string, to: number, shown: boolean) => (
    <button type="button" hidden={!shown} onClick={() => setOffset(to)}>
      {title}
    </button>
  );
  return (
    <section aria-label="Gallery">
      <div class="heading">
        <h2>Gallery</h2>
        <div class="actions">
          {pageButton("Newer", offset - PAGE, offset > 0)}
          {pageButton("Older", offset + PAGE, data?.length === PAGE)}
        </div>
      </div>
      {data?.length === 0 && !offset && (
        <p class="vacant">
          Designs that people publish appear here. To be the first, open one of yours and choose
          Publish.
        </p>
      )}
      <div class="cards">
        {data?.map(({ id, url, title, author }) => (
          <Card
            key={id}
            title={title}
            url={url}
            picture={
              <Thumbnail
                subject={id}
                label={title}
                load={async () => (await call(api.GET("/api/gallery/{id}", byId(id)))).design}
              />
            }
          >
            by <bdi>{author}</bdi>
          </Card>
        ))}
      </div>
    </section>
  );
}
