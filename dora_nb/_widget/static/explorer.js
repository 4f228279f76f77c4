var K=class extends Error{},G=globalThis;async function se({model:t,host:e}){let s=t.get("_shared"),n=s?await e.getModel(s):t,a=new Blob([await ke(n)]).stream(),
r=new Response(a.pipeThrough(new DecompressionStream("gzip"))),{runtime:d,failure:i,charts:l,themes:c}=await r.json();if(i&&!G.doraVegaEmbed)throw new K(i);return G.
doraVegaEmbed??=He(d),{embed:await G.doraVegaEmbed,charts:l,themes:c}}function ke(t){let e=t.get("_packed");return e?.byteLength?e:new Promise(s=>{let n=(a,r=[])=>{
t.off("msg:custom",n),s(r[0])};t.on("msg:custom",n),t.send({})})}async function He(t){let e=URL.createObjectURL(new Blob([t],{type:"text/javascript"}));try{await import(e)}finally{
URL.revokeObjectURL(e)}if(!G.vegaEmbed)throw new Error("The Vega runtime did not load.");return G.vegaEmbed}function o(t,e={},...s){let n=document.createElement(t);for(let[a,r]of Object.entries(e))n.setAttribute(a,`${r}`);return n.append(...s),n}function x(t,e,s={}){let n=o(
"button",{type:"button",...s},t);return n.addEventListener("click",e),n}function D(t,e,s){let n=o("select",{"aria-label":t});return W(n,e),n.addEventListener("c\
hange",()=>s(n.value)),n}function W(t,e){t.replaceChildren(...e.map(([s,n])=>o("option",{value:s},n)))}function B(t,...e){return o("label",{class:"dora-field"},
o("span",{},t),...e)}function V(t,e){return o("span",{class:"dora-term",...{tabindex:0,"data-meaning":e,"aria-description":e}},t)}function q(t,e,s=()=>{}){let n=d=>{
e.hidden=!d,r.ariaExpanded=`${d}`},r=x(t,()=>{n(!!e.hidden),s()},{class:"dora-quiet dora-disclosure"});return n(!1),{toggle:r,show:n}}function j(t,e,s,...n){let a=o(
"div",{class:"dora-title",role:"heading","aria-level":3},e),r=o("div",{class:"dora-hint"},s);return o("section",{class:`dora-panel dora-${t}`},a,r,...n)}function p(t,e){
t.textContent!==e&&(t.textContent=e)}function z(t){let e;return s=>{let n=JSON.stringify(s);n!==e&&(e=n,t(s))}}var Ie=8;function ne(t){t.addEventListener("point\
erdown",e=>{let s=e.target instanceof Element&&e.target.closest("button");if(!s)return;s.setPointerCapture(e.pointerId);let n=({clientX:r,clientY:d})=>{Math.hypot(
r-e.clientX,d-e.clientY)>Ie&&s.releasePointerCapture(e.pointerId)},a=()=>s.removeEventListener("pointermove",n);s.addEventListener("pointermove",n),s.addEventListener(
"lostpointercapture",a,{once:!0})})}var Oe=["_offer","_receipt","_setup","_frame","_answer","_sizes","_histogram","_detail","_significance"],Ne=1500,Be=5e3,J=class{constructor(e,s){this.model=e;this.
signal=s;for(let a of Oe)this.listen(`change:${a}`,()=>this.heard());this.listen("change:_frame",()=>this.redraw()),this.listen("change:_receipt",()=>this.redraw()),
this.onReply(a=>{this.heard(),a.type==="polled"&&(this.polling=!1)});let n=setInterval(()=>this.pollIfQuiet(),250);s.addEventListener("abort",()=>clearInterval(
n))}model;signal;silent=!1;unanswered=[];frameWatchers=[];pushedAt=performance.now();heardAt=performance.now();polling=!1;get(e){return this.model.get(e)}watch(e,s){
let n=()=>s(this.get(e));e==="_frame"||e==="_receipt"?this.frameWatchers.push(n):this.listen(`change:${e}`,n),n()}send(e,s=[]){let n=Math.max(this.get("_receipt").
handled,this.unanswered.at(-1)?.id??0)+1;this.expecting()||(this.pushedAt=this.heardAt=performance.now()),this.unanswered.push({...e,id:n}),this.model.send({...e,
id:n,search:this.get("_setup")?.search},void 0,s),this.redraw()}tell(e){this.model.send(e)}onReply(e){this.listen("msg:custom",e)}pending(...e){return this.unanswered.
findLast(n=>e.includes(n.type))}selected(){return this.pending("select")?.set??this.get("_frame").selected}onRefusal(e){let s=z(n=>n&&e());this.watch("_receipt",
({refusal:n,handled:a})=>s(n?a:0))}redraw(){let{handled:e}=this.get("_receipt");this.unanswered=this.unanswered.filter(s=>s.id>e);for(let s of this.frameWatchers)
s()}listen(e,s){this.model.on(e,s),this.signal.addEventListener("abort",()=>this.model.off(e,s))}heard(){this.heardAt=performance.now(),this.polling||(this.pushedAt=
this.heardAt)}expecting(){return this.unanswered.length>0||this.get("_receipt").reporting||["running","compiling"].includes(this.get("_frame")?.state)||this.get(
"_answer")?.pending||this.get("_sizes")?.pending||this.get("_detail")?.pending||this.get("_significance")?.running}pollIfQuiet(){let e=performance.now();this.expecting()||
(this.pushedAt=this.heardAt=e),!this.polling&&e-this.pushedAt>Ne&&(this.polling=!0,this.tell({type:"poll",search:this.get("_setup")?.search}));let n=e-this.heardAt>
Be;n!==this.silent&&(this.silent=n,this.redraw())}};function oe({link:t},e){let s=o("div",{class:"dora-headline",role:"heading","aria-level":2});s.ariaLive="polite";let n=o("span",{class:"dora-lead"}),a=o("span",
{class:"dora-caveat"}),r=o("div",{class:"dora-more"}),{toggle:d}=q("More",r),i=o("div",{class:"dora-notes"}),l=z(([m,v,T])=>{let C=m.map(({text:E,column:g})=>{let f=o(
"div",{class:"dora-note"},E," ");if(g===null)return f;let L=x("Edit the classes",()=>e(g,L),{class:"dora-link"});return f.append(L),f});if(v){let E=()=>t.send({
type:"candidates",columns:[T],use:!1}),g=t.get("_setup").has_data?[x("Leave it out",E,{class:"dora-link"})]:[];C.unshift(o("div",{class:"dora-note dora-wrong"},
v," ",...g))}i.replaceChildren(...C)}),c=()=>{let[m,v,T]=[t.get("_answer"),t.get("_frame"),t.get("_setup")],C=v.sets[0],E=v.state==="paused"?"Press Run to searc\
h.":"Searching…",g="It has yet to be tested against chance.";p(s,m.headline||(C?`Best so far: ${C.name}`:E)),s.classList.toggle("dora-idle",!m.headline),p(n,m.
headline?m.lead:C?g:""),p(a,m.caveat),p(r,m.more),d.hidden=!m.more;let f=T.columns.findIndex(L=>L.number===m.leaking);l([T.cautions,m.leak,f])};t.watch("_answer",
c),t.watch("_frame",c);let h=o("div",{class:"dora-words"},s,n," ",a," ",d,r);return o("section",{class:"dora-answer"},h,i)}var De="The reliable score: the share of the target's uncertainty that a set removes (the whole bar), less what it would remove by chance (grey).",ze="A padded \
set scores as much without one of its columns, and is listed pale if it holds a better one. Hiding them (padded=False) starts a new search.",je={ArrowUp:-1,ArrowDown:1};
function ae({link:t}){let e=h=>h&&t.send({type:"select",set:h.set}),s=o("div",{class:"dora-empty"}),n=o("div",{class:"dora-list",tabindex:0,role:"listbox"});n.ariaLabel=
"Best sets. The up and down arrows choose one.";let a=[],r=()=>{let{sets:h,subject:m}=t.get("_frame"),v=t.pending("select");if(v?!v.set:m!=="chosen")return-1;let T=`${[
...t.selected()].sort((C,E)=>C-E)}`;return h.findIndex(({set:C})=>`${C}`===T)};n.addEventListener("keydown",h=>{let m=je[h.key];if(!m)return;h.preventDefault();
let v=r()+m;e(t.get("_frame").sets[v]),a[v]?.el.scrollIntoView({block:"nearest"})});let d=z(([h,m])=>{for(;a.length<h.length;){let[v,T]=[a.length,Ve()];T.el.addEventListener(
"pointerdown",()=>e(t.get("_frame").sets[v])),a.push(T),n.append(T.el)}for(let{el:v}of a.splice(h.length))v.remove();h.forEach((v,T)=>a[T]?.show(v,T===m))});t.watch(
"_frame",h=>{n.hidden=!h.sets.length,s.hidden=!n.hidden;let m=h.state==="done"||h.state==="error";p(s,m?"No set to list.":"Sets that beat chance will be listed \
here."),d([h.sets,r()])});let i=o("input",{type:"checkbox",role:"switch","aria-label":"Hide padded sets"});i.addEventListener("change",()=>t.send({type:"option",
name:"padded",value:!i.checked}));let l=()=>i.checked=!t.get("_setup").options.padded.value;t.watch("_setup",l),t.onRefusal(l);let c=o("span",{class:"dora-sprea\
d"},o("label",{class:"dora-field"},i,V("Hide sets with spare columns",ze)),V("explains",De));return j("best","Best sets of columns",c,n,s)}function Ve(){let t=o(
"span",{class:"dora-set-name"}),e=o("span",{class:"dora-set-score"}),s=o("div",{class:"dora-set",role:"option"},t,e);return{el:s,show:(a,r)=>{p(t,a.name),p(e,`${(100*
a.score).toFixed(2)}%`);let d=a.pads?`
It only adds columns to no. ${a.pads}.`:"";s.title=`${a.name}
Reliable score ${a.score.toFixed(4)}${d}`,s.ariaSelected=`${r}`,s.classList.toggle("dora-padded",a.pads!==null),s.style.setProperty("--score",`${100*a.score}%`),
s.style.setProperty("--raw",`${100*a.raw}%`)}}}var qe="Click to add a cut; drag it or use the arrows; double-click or Delete removes it.",Ue={ArrowLeft:-1,ArrowRight:1,PageDown:-5,PageUp:5};function re({link:t}){
let e,s=[],n=new Map,a=o("div",{class:"dora-bars"}),r=o("div",{class:"dora-strip"}),d=o("div",{class:"dora-histogram"},a,r),i=o("div",{class:"dora-spread dora-h\
int"}),l=o("div",{class:"dora-hint"}),c=o("input",{type:"text","aria-label":"Cuts"}),h=()=>{let u=c.value.split(/[,;]/).map(b=>b.trim());e!==void 0&&t.send({type:"\
cut",column:e,cuts:u.filter(Boolean)})};c.addEventListener("keydown",u=>u.key==="Enter"&&h());let m=()=>[...n.values()].sort((u,b)=>u.at-b.at),v=()=>c.value=[...new Set(
m().map(({text:u})=>u))].join(", "),T=u=>s[Math.min(Math.max(Math.round(u),1),s.length-2)],C=({clientX:u})=>{let b=d.getBoundingClientRect();return T((u-b.left)/
b.width*(s.length-1))};function E(u,b){n.set(u,b),u.style.left=`${100*b.at/(s.length-1)}%`,u.ariaValueNow=`${b.at}`,u.ariaValueText=u.dataset.text=b.text,v()}function g(u){
let b=o("div",{class:"dora-cut",role:"slider",tabindex:0,"aria-label":"Cut"});b.ariaValueMax=`${s.length-1}`;let $=()=>{n.delete(b),f.focus(),b.remove(),v()};return b.
addEventListener("pointerdown",A=>b.setPointerCapture(A.pointerId)),b.addEventListener("pointermove",A=>{b.hasPointerCapture(A.pointerId)&&E(b,C(A))}),b.addEventListener(
"dblclick",$),b.addEventListener("keydown",A=>{let[H,O]=[Ue[A.key],n.get(b)?.at??0];if(H)E(b,T((H>0?Math.floor(O):Math.ceil(O))+H));else if(A.key==="Delete"||A.
key==="Backspace")$();else if(A.key==="Enter")h();else return;A.preventDefault()}),d.append(b),E(b,u),b}for(let u of[a,r])u.addEventListener("click",b=>g(C(b)).
focus());let f=x("Add a cut",()=>{let u=[0,...m().map(({at:H})=>H),s.length-1],b=u.slice(1).map((H,O)=>[u[O],H]),[$,A]=b.reduce((H,O)=>O[1]-O[0]>H[1]-H[0]?O:H);
g(T(($+A)/2)).focus()}),L=x("Use these cuts",h,{class:"dora-primary"}),_=o("div",{class:"dora-bar"},B("Cuts",c),f,L),M=o("div",{class:"dora-bins"},l,d,i,o("div",
{class:"dora-hint"},qe),_);function S(u){if(M.hidden=!u||u.column!==e||!t.get("_setup").has_data,!u||M.hidden)return;let{rows:b,hits:$}=u;s=u.stops;let A=b.map(
(N,y)=>($[y]??0)/(N||1)),[H,O]=[Math.max(...b),Math.max(...A)||1];a.replaceChildren(...b.map((N,y)=>{let P=o("div",{title:`Up to ${s[y+1]?.text}: ${$[y]} of ${N}\
 rows`});return P.style.height=N?`max(2px, ${100*Math.sqrt(N/H)}%)`:"0",P.style.setProperty("--score",`${100*(A[y]??0)}%`),P})),r.replaceChildren(...A.map(N=>o(
"div",{style:`opacity: ${N/O}`}))),i.replaceChildren(...[s[0],s.at(-1)].map(N=>o("span",{},N?.text??""))),p(l,`Blue: ${u.name}. The strip shows its rate. Height\
s go by the root of the rows.`),d.matches(":focus-within")&&c.focus();for(let N of n.keys())N.remove();n.clear(),u.cuts.forEach(g),v()}return t.watch("_histogra\
m",S),{el:M,show:u=>{e=u,S(t.get("_histogram")),t.send({type:"inspect",column:u})}}}var We=[["default","as inferred"],["category","labels"],["quantile","numbers, equal-count bins"],["uniform","numbers, equal-width bins"],["mdl","numbers, MDL bi\
ns"]];function Y(t,e,s){let n=s.treatment==="own"?[["own","your own bins"]]:[],a=D(`Treat ${s.name} as`,[...We,...n],r=>t.send({type:"treat",column:e,treatment:r}));
return a.value=s.treatment,a.dataset.key=`treat ${e}`,a.disabled=!t.get("_setup").has_data||s.role==="left out",a}function Q(t,e,s){let n=o("input",{type:"check\
box","aria-label":`Always keep ${s.name}`});return n.dataset.key=`keep ${e}`,n.checked=s.kept,n.disabled=s.role==="target"||s.role==="set aside",n.addEventListener(
"change",()=>t.send({type:"keep",column:e,keep:n.checked})),n}function X(t,e){let s=t.querySelector(":focus")?.dataset.key;t.replaceChildren(...e),t.querySelector(
`[data-key="${s}"]`)?.focus()}function ie(t,e){let{link:s}=t,n,a=()=>{m.hidden=!0,(n?.from.isConnected?n.from:e.querySelector("select"))?.focus(),s.send({type:"inspect",column:null}),n=void 0},
r=o("span",{class:"dora-title"}),d=o("div",{class:"dora-hint"}),i=o("div",{class:"dora-bar"}),l=o("div",{class:"dora-message dora-wrong"}),c=re(t),h=o("div",{class:"\
dora-spread"},r,x("Close",a,{class:"dora-quiet"})),m=o("div",{class:"dora-sheet dora-card",role:"dialog",tabindex:-1,hidden:""});m.append(h,d,i,l,c.el),m.addEventListener(
"keydown",E=>{E.key==="Escape"&&(E.stopPropagation(),a())});function v(){if(!n)return;let{place:E,name:g}=n,{columns:f,has_data:L}=s.get("_setup"),_=f[E];if(!_||
_.name!==g)return a();p(r,m.ariaLabel=_.name),p(d,[_.bins,_.note].filter(Boolean).join(". "));let M=_.role==="left out",S=x(M?"Use it":"Leave it out",()=>{a(),s.
send({type:"candidates",columns:[E],use:M})});S.disabled=!L;let w=o("label",{class:"dora-field"},Q(s,E,_),"Always keep it"),u=B("Treat as",Y(s,E,_));X(i,_.role===
"target"?[u]:[S,w,u])}let T=()=>{v(),n&&c.show(n.place)};return s.watch("_setup",T),s.onRefusal(v),s.watch("_receipt",E=>p(l,n?E.refusal:"")),{el:m,open:(E,g)=>{
n={place:E,name:s.get("_setup").columns[E]?.name,from:g},m.hidden=!1,T();let[f,L]=[e.getBoundingClientRect(),g.getBoundingClientRect()];m.style.top=`${L.bottom-
f.top+4}px`,m.style.left=`${Math.max(0,Math.min(L.left-f.left,f.width-m.offsetWidth))}px`,m.focus()}}}function ce({link:t}){let e=o("pre",{tabindex:0}),s=o("span",{class:"dora-hint","aria-live":"polite"}),n=x("Close",()=>{r.hidden=!0,l.focus()}),a=o("div",{class:"\
dora-bar"},s,n),r=o("section",{class:"dora-sheet dora-code",hidden:""},e,a),d=0;async function i(){let c=t.get("_frame").code;p(e,c),d=t.get("_frame").search,r.
hidden=!1;try{await navigator.clipboard.writeText(c),p(s,"Copied.")}catch{getSelection()?.selectAllChildren(e),p(s,"This page may not use the clipboard. The cod\
e is selected: copy it.")}}let l=x("Copy as code",()=>{i()},{class:"dora-quiet"});return t.watch("_frame",c=>{r.hidden||c.code===e.textContent||c.state==="runni\
ng"&&c.search===d||(d=c.search,p(e,c.code),p(s,"This has changed since it was copied."))}),{el:r,toggle:l}}var de=150,Ke=["Column","Always keep","Type","Values or bins","Treat as"],Fe="A loaded search holds only the coded table, so its columns cannot be changed.";function le({
link:t},e){let s=o("tbody"),n=o("div",{class:"dora-hint"}),a=o("div",{class:"dora-hint"}),r=o("input",{type:"search",placeholder:"Find a column"});r.ariaLabel="\
Find a column";let d=()=>[...t.get("_setup").columns.entries()].filter(([,g])=>g.name.toLowerCase().includes(r.value.toLowerCase())),i=(g,f)=>t.send({type:"cand\
idates",columns:g,use:f}),l=g=>i(d().map(([f])=>f),g),c=x("Use all shown",()=>l(!0)),h=x("Leave out all shown",()=>l(!1)),m=o("thead",{},o("tr",{},...Ke.map(g=>o(
"th",{},g)))),v=o("section",{class:"dora-sheet dora-columns"},o("div",{class:"dora-bar"},r,c,h),n,o("div",{class:"dora-scroll"},o("table",{},m,s)),a),{toggle:T}=q(
"",v,E);function C(g,f,L){let _=o("input",{type:"checkbox","data-key":`use ${g}`});_.checked=f.role==="input",_.disabled=!L||f.role==="target"||f.role==="set as\
ide",_.addEventListener("change",()=>i([g],_.checked));let M=o("label",{title:f.name},_,o("span",{},f.name)),S=x("Edit",()=>e(g,S),{class:"dora-link"});S.ariaLabel=
`Edit the bins of ${f.name}`,S.hidden=!L||!["number","date","duration"].includes(f.type);let w=o("div",{},f.bins," ",S,o("div",{class:"dora-hint"},f.note)),u=[M,
Q(t,g,f),f.type,w,Y(t,g,f)];return o("tr",{"data-role":f.role},...u.map(b=>o("td",{},b)))}function E(){let g=t.get("_setup"),f=g.columns.filter(w=>w.role==="inp\
ut").length,L=g.columns.filter(w=>w.role!=="target").length;if(p(T,`Columns: ${f} of ${L}`),v.hidden)return;p(n,[g.has_data?"Ticked columns are candidates. Any \
change starts a new search.":Fe,...g.notes].join(" ")),c.disabled=h.disabled=!g.has_data;let M=d();X(s,M.slice(0,de).map(([w,u])=>C(w,u,g.has_data)));let S=M.length-
de;p(a,S>0?`${S} more match, and count as shown. Type to narrow the list.`:"")}return r.addEventListener("input",E),t.watch("_setup",E),t.onRefusal(E),{el:v,toggle:T}}var Z=[1,2,5,10,30,100,null],Ge="α: 1 proves the list exact. At 0.8 the search ends sooner, and the last set listed scores at least 0.8 times as much as any set\
 left out.";function pe({link:t}){let e=x("Run",()=>t.send({type:"run"}),{class:"dora-run"}),s=x("Pause",()=>t.send({type:"pause"}),{class:"dora-pause"}),n=x("S\
tep",()=>t.send({type:"step"}),{title:"Extend one set and show the search tree"}),a=o("div",{class:"dora-buttons",role:"group"},e,s,n),r=ue("Pace",{min:0,max:Z.
length-1},i=>t.send({type:"pace",value:Z[i]??null}));t.watch("_frame",i=>{let l=i.state==="running"||i.state==="compiling";e.classList.toggle("dora-primary",!l&&
i.state!=="done"),s.classList.toggle("dora-primary",l),a.classList.toggle("dora-idle",i.state==="done");let c=(t.pending("pace")??{value:i.pace}).value,h=Z.findIndex(
m=>m===null||c!==null&&m>=c);r.show(c!==null&&Z[h]===null?h-1:h,Je(c))});let d=o("label",{class:"dora-field dora-pace",title:"Pace"},r.input,r.output);return o(
"div",{class:"dora-bar"},a,d)}function he({link:t}){let e=ue("Guarantee α (alpha)",{min:.01,max:1,step:.01},s=>t.send({type:"alpha",value:s}));return t.watch("\
_frame",s=>{let n=t.pending("alpha")?.value??s.alpha;e.show(n,n===1?"exact":`α = ${Number(n.toFixed(3))}`)}),o("div",{class:"dora-bar dora-steering"},B(V("Guar\
antee",Ge),e.input,e.output),x("Restart",()=>t.send({type:"restart"})))}function Je(t){return t===null?"full speed":`${t} a second`}function ue(t,e,s){let n=o("\
input",{type:"range","aria-label":t,...e}),a=o("span",{class:"dora-reading","aria-hidden":"true"});return n.addEventListener("input",()=>s(n.valueAsNumber)),{input:n,
output:a,show:(d,i)=>{n.valueAsNumber!==d&&(n.valueAsNumber=d),n.setAttribute("aria-valuetext",i),p(a,i)}}}var Ye=90,me=4,Qe=.75,k=class{constructor(e,s,n){this.page=e;this.name=s;this.pick=n;this.el=o("div",{class:"dora-chart","data-chart":s});let a=()=>{this.redraw()},
r=new ResizeObserver(()=>{this.width=this.el.clientWidth,a()});r.observe(this.el),e.themes.addEventListener("change",a),e.signal.addEventListener("abort",()=>{r.
disconnect(),this.embedded?.finalize()})}page;name;pick;el;rows={};drawn=new Map;embedded;theme;width=0;stale=!1;drawing=!1;show(e){this.rows=e,this.redraw()}async redraw(){
if(this.stale=!0,!this.drawing){this.drawing=!0;try{let e=await this.page.assets;for(;this.stale&&this.width>0&&!this.page.signal.aborted;)this.stale=!1,await this.
draw(e)}catch(e){this.embedded=void 0;let s=e instanceof K?e.message:`No chart: ${e}`;this.el.replaceChildren(o("div",{class:"dora-hint"},s)),e instanceof K||console.
error(e)}finally{this.drawing=!1}}}async draw(e){let s=e.charts[this.name];if(!s)throw new Error(`Python sent no chart named ${this.name}.`);(!this.embedded||this.
theme!==this.page.themes.theme)&&(this.embedded=await this.embed(e,s));let{view:n}=this.embedded,a=!1;for(let r of s.datasets){let d=JSON.stringify(this.rows[r]??
[]);d!==this.drawn.get(r)&&(this.drawn.set(r,d),n.data(r,JSON.parse(d)),a=!0)}a&&await n.resize().runAsync(),s.stretch?await this.fit(this.embedded,s.stretch):a&&
this.letShrink()}async embed(e,s){let n=this.theme=this.page.themes.theme;this.embedded?.finalize(),this.drawn.clear();let a=o("div",{role:"figure","aria-label":s.
spec.description??""});this.el.replaceChildren(a);let r=await e.embed(a,s.spec,{actions:!1,renderer:"svg",config:{...e.themes[n],background:"transparent",aria:!1},
tooltip:{theme:n},logLevel:1});return r.view.addEventListener("pointerdown",(d,i)=>{i?.datum&&d.button===0&&this.pick?.(i.datum)}),r}letShrink(){let e=this.el.querySelector(
"svg"),s=Qe*Number(e?.getAttribute("width"));e&&Object.assign(e.style,{maxWidth:"100%",minWidth:`${s}px`,height:"auto"})}async fit({view:e,vgSpec:s},n){let a=s.
signals?.some(r=>r.name==="plot_width");for(let r=0;r<3;r++){let d=Number(this.el.querySelector("svg")?.getAttribute("width")),i=e.signal(n),l=Math.max(i+this.width-
me-d,Ye);if(!(Math.abs(l-i)>me))return;e.signal(n,l),a&&e.signal("plot_width",l),await e.resize().runAsync()}}};var ge={finding:"The finding",best:"The best set, which may be chance",chosen:"Your set"};function fe({link:t},e){let s=o("span",{class:"dora-title",role:"headi\
ng","aria-level":3,tabindex:-1}),n=o("span",{class:"dora-chips"}),a=i=>{t.send({type:"select",set:i}),s.focus()},r=x("Back to the finding",()=>a(null),{class:"d\
ora-link"}),d=z(([i])=>{let{columns:l}=t.get("_setup"),c=h=>{let m=l.findIndex(f=>f.number===h),v=l[m]?.name??"",T=`${v}: leave it out, keep it, or change its b\
ins`,C=x(v,()=>e(m,C),{class:"dora-chip",title:T});C.classList.toggle("dora-kept",l[m]?.kept);let E=i.filter(f=>f!==h),g=x("×",()=>a(E),{"aria-label":`Drop ${v}`});
return g.title="Look at the set without it",o("span",{class:"dora-pill"},C,g)};n.replaceChildren(...i.map(c))});return t.watch("_frame",i=>{let l=t.pending("sel\
ect")?.set?"chosen":i.subject;p(s,t.selected()?ge[l]:ge.finding),r.hidden=l!=="chosen",d([t.selected()??[],i.search])}),o("div",{class:"dora-bar dora-picker"},s,
n,r)}function be({link:t}){let e=D("Column to add",[],()=>{}),s=x("Add",()=>{let r=[...t.selected()??[],Number(e.value)];e.value&&t.send({type:"select",set:r})}),
n=x("Clear",()=>t.send({type:"select",set:[]})),a=z(([r])=>{let d=e.value,i=t.get("_setup").columns.filter(({role:l,number:c})=>l==="input"&&!r.includes(c)).map(
({number:l,name:c})=>[`${l}`,c]);W(e,[["","any column…"],...i]),i.some(([l])=>l===d)&&(e.value=d)});return t.watch("_frame",r=>a([t.selected()??[],r.search])),
o("div",{class:"dora-bar dora-tools"},e,s,n)}var Xe="Among many sets, one looks good by luck. This repeats the search on shuffled targets.";function we(t){let{link:e}=t,s=new k(t,"significance"),n=()=>e.get(
"_significance").running,a=x("",()=>e.send({type:n()?"cancel":"test"})),r=o("progress",{"aria-label":"Shuffles searched"}),d=o("span",{class:"dora-hint"}),i=o("\
div",{class:"dora-sentence","aria-live":"polite"});e.watch("_significance",c=>{p(a,c.running?"Cancel":"Test the search"),r.hidden=d.hidden=!c.running,r.max=c.total,
r.value=c.done,p(d,`${c.done} of ${c.total} shuffles`),p(i,c.text),s.el.hidden=!c.rows.significance_bins?.length,s.show(c.rows)});let l=o("div",{class:"dora-bar"},
a,r,d);return j("significance","The whole search against chance",Xe,s.el,i,l)}var ee=[["picture","Picture"],["table","Table"],["rule","Rule"],["chance","Is it real?"],["columns","Each column"]],Ze=[["lift","lift, allowing for size"],["rat\
e","rate"],["rows","size"],["share","share of the score"],["value","value"]],et="Each line narrows the one that it hangs from. The dashes mark the whole table.";
function ve(t,e){let{link:s}=t,n=()=>s.pending("view")??s.get("_detail"),a=y=>{let{tab:P,sort:R,page:I,code:U}={...n(),...y};s.send({type:"view",tab:P,sort:R,page:I,
code:U})},r=[],d=(y,P,R,I)=>{let U=new k(t,y,$e=>I&&i($e[I]));return r.push(U),j(y,P,R,U.el)},i=y=>{let P=s.selected()??[];if(typeof y!="number")return;let R=P.
filter(I=>I!==y);s.send({type:"select",set:R.length<P.length?R:[...P,y]})},l=D("Order of the groups",Ze,y=>a({sort:y,page:0})),c=y=>()=>{let{pages:P}=s.get("_de\
tail");a({page:(n().page+y+P)%P})},h=o("span",{class:"dora-place"}),m=o("span",{class:"dora-bar"},x("Previous",c(-1)),h,x("Next",c(1))),v=o("div",{class:"dora-b\
ar dora-paging"},B("Sort by",l),m),T=D("Value to show",[],y=>a({code:+y,page:0})),C=B("Show",T),E=o("code"),g=o("table",{class:"dora-segments"}),f=new k(t,"rate\
s"),L=new k(t,"contingency");r.push(f,L);let _=(...y)=>o("div",{class:"dora-flow",role:"tabpanel"},...y),M={picture:_(o("div",{},f.el,o("div",{class:"dora-hint"},
et))),table:_(g,L.el),rule:_(d("rule","Each group's most likely value",o("span",{},"The rows that break it: ",E))),chance:_(d("null","This set against chance","\
Its score with the target shuffled at random."),we(t)),columns:_(be(t),d("contributions","Columns in the set","Click a bar to drop its column.","number"),d("add\
itions","Best columns to add","Click a bar to add its column.","number"))},S=ee.map(([y,P])=>x(P,()=>a({tab:y}),{role:"tab"})),w=o("div",{role:"tablist"},...S);
w.addEventListener("keydown",y=>{let P={ArrowLeft:-1,ArrowRight:1}[y.key],R=P&&S.at((ee.findIndex(([I])=>I===n().tab)+P)%ee.length);R&&(R.focus(),R.click())});let u=o(
"div",{class:"dora-scores","aria-live":"polite"}),b=o("div",{class:"dora-message dora-wrong"}),$=o("div",{class:"dora-sheets"},...Object.values(M)),A=o("div",{class:"\
dora-empty"},"The finding will be drawn here."),H=o("div",{class:"dora-tabs"},w,C),O=o("div",{},H,b,u,v,A,$),N=()=>{let y=s.get("_detail"),{tab:P}=n();O.classList.
toggle("dora-wide",P==="table"||P==="rule"),$.hidden=s.selected()===null&&P!=="columns",A.hidden=!$.hidden,u.hidden=P==="picture"||P==="table";let R=s.get("_fra\
me").subject==="finding"?"result.finding().dependency":"selected";p(E,`explorer.${R}.exceptions()`),O.ariaBusy=`${y.pending||s.pending("view","select")!==void 0}`,
ee.forEach(([I],U)=>{M[I].hidden=I!==P,S[U]?.setAttribute("aria-selected",`${I===P}`),S[U]?.setAttribute("tabindex",I===P?"0":"-1")}),v.hidden=$.hidden||P!=="ta\
ble"&&P!=="rule",C.hidden=$.hidden||P==="chance"||P==="columns"};return s.watch("_setup",({classes:y})=>W(T,y.map(([P,R])=>[`${P}`,R]))),s.watch("_frame",N),s.watch(
"_detail",y=>{if(N(),y.pending)return;p(u,y.scores),p(b,y.error),p(h,`page ${(y.page+1).toLocaleString("en")} of ${y.pages.toLocaleString("en")}`),m.hidden=y.pages<
2,l.value=y.sort,T.value=`${y.followed}`;let P=(y.rows.segments??[]).map(({cells:R},I)=>o("tr",{},...R.map(U=>o(I?"td":"th",{},U))));g.replaceChildren(...P);for(let R of r)
R.show(y.rows)}),o("section",{class:"dora-detail"},fe(t,e),O)}var ye=1e6;function xe({link:t}){let e=o("section",{class:"dora-sheet dora-chooser"}),{toggle:s,show:n}=q("Table",e),a=t.get("_offer");if(s.hidden=!a,!a)return{
el:e,toggle:s};let r=a.examples.map(([L,_,M])=>{let S=x("",()=>t.send({type:"example",name:L}),{class:"dora-example"});return S.append(o("strong",{},_),o("span",
{class:"dora-hint"},M)),S}),d=`${a.most_bytes/1e6} MB`,i=o("input",{type:"file","aria-label":"Your own file"}),l=o("div",{class:"dora-message dora-wrong","aria-\
live":"polite"});i.addEventListener("change",async()=>{let L=i.files?.[0];if(!L)return;let{name:_,size:M}=L;p(l,M>a.most_bytes?`${_} is larger than ${d}. Put it\
 beside the notebook, and call explore(path, target).`:"");try{let w=M>a.most_bytes?null:await L.arrayBuffer();for(let u=0;w&&u<Math.max(M,1);u+=ye)t.send({type:"\
upload",name:_,size:M,start:u},[w.slice(u,u+ye)])}catch(w){p(l,`The browser could not read ${_}. ${w}`)}i.value=""});let c=o("strong"),h=D("Column to explain",[],
()=>{}),v=x("Search",()=>t.send({type:"open",column:+h.value}),{class:"dora-primary"}),T=o("div",{class:"dora-bar"},c,B("Column to explain",h),v),C=o("div",{class:"\
dora-hint"}),E=o("div",{class:"dora-hint","aria-live":"polite"});t.watch("_offer",L=>{L&&(T.hidden=!L.file,p(c,L.file),p(C,L.notes.join(" ")),W(h,L.columns.map(
(_,M)=>[`${M}`,_])),h.value=`${L.target}`)});let g=z(L=>n(!L));t.watch("_receipt",()=>{p(E,t.pending("upload","example","open")?"Reading…":""),g(t.get("_frame")?.
search??0)});let f=`CSV, Excel, SPSS, Stata, Parquet, JSON and more, up to ${d}. It goes to the notebook's kernel only.`;return e.append(o("div",{class:"dora-he\
adline"},"Which columns of a table determine another?"),o("div",{class:"dora-title"},"Try an example"),o("div",{class:"dora-examples"},...r),o("div",{class:"dor\
a-title"},"Or use your own file"),o("div",{class:"dora-bar"},i,o("span",{class:"dora-hint"},f)),l,T,C,E),{el:e,toggle:s}}var tt=[["fast","fast (exact)"],["paper","paper (exact)"],["beam","beam (heuristic)"]];function Ee({link:t}){let e=D("Strategy",tt,c=>t.send({type:"option",name:"\
strategy",value:c})),s=(c,h)=>V(h,`${c}: ${t.get("_setup").options[c].help}`),n=(c,h)=>{let{input:m,show:v}=st(t,c,h);return{name:c,show:v,el:B(s(c,h),m)}},a=n(
"beam_width","Beam width"),r=[n("k","Sets to list"),n("max_size","Largest set"),a],d=({options:c})=>{e.value=`${c.strategy.value}`;for(let{name:h,show:m}of r)m(
c[h].value);a.el.hidden=c.strategy.value!=="beam"};t.watch("_setup",d),t.onRefusal(()=>d(t.get("_setup")));let i=[B(s("strategy","Strategy"),e),...r.map(({el:c})=>c)],
l=o("section",{class:"dora-sheet"},o("div",{class:"dora-bar"},...i));return{el:l,toggle:q("Options",l).toggle}}function st(t,e,s){let n=o("input",{type:"number",
min:1,step:1,"aria-label":s});e==="max_size"&&(n.placeholder="any");let a="",r=()=>{n.value!==a&&(a=n.value,t.send({type:"option",name:e,value:a===""?null:Number(
a)}))};return n.addEventListener("change",r),n.addEventListener("keydown",i=>i.key==="Enter"&&r()),{input:n,show:i=>{n.value=a=`${i??""}`}}}function Te({link:t}){let e=D("Target",[],a=>t.send({type:"target",column:+a})),s=o("span",{class:"dora-hint"}),n=a=>{let r=a.columns.filter(l=>l.role==="target"),
d=a.columns.map(({name:l},c)=>[`${c}`,l]),i=r.map(l=>l.name).join(" and ");W(e,r.length>1?[["-1",i],...d]:d),e.value=`${r.length>1?-1:a.columns.findIndex(l=>l===
r[0])}`,e.title=i,e.disabled=!a.has_data,p(s,a.size)};return t.watch("_setup",n),t.onRefusal(()=>n(t.get("_setup"))),o("div",{class:"dora-question"},"What deter\
mines ",e,"? ",s)}function Le({link:t}){let e=x("Undo",()=>t.send({type:"undo"}),{class:"dora-quiet"});return t.watch("_receipt",({can_undo:s})=>{!s&&e.matches(
":focus")&&e.nextElementSibling.focus(),e.hidden=!s}),e}function Pe({link:t}){let e=o("div",{class:"dora-message dora-wrong","aria-live":"polite"}),s="idle",a=x("Report",()=>{s==="idle"&&(t.send({type:"report"}),s="w\
riting",p(a,"Writing…"))},{class:"dora-quiet",title:"Download it as one HTML file"});return t.watch("_receipt",({reporting:r})=>{s!=="writing"||r||t.pending("\
report")||(s="fetching",t.tell({type:"fetch"}))}),t.onReply((r,[d])=>{if(r.type!=="fetched"||s!=="fetching"||(s="idle",p(a,"Report"),p(e,r.error),r.error))return;
let i=new Blob([d],{type:"text/html"}),l=URL.createObjectURL(i);o("a",{href:l,download:"report.html"}).click(),setTimeout(()=>URL.revokeObjectURL(l),6e4)}),{el:e,
toggle:a}}var nt="Each branch adds a column. The ringed node was just expanded. A number counts children that are not drawn one by one.";function _e(t){let e=new k(t,"tre\
e"),s=new k(t,"expansion"),n=o("span"),a=o("div",{class:"dora-steps"},j("tree","The search tree",nt,e.el),j("expansion","The last expansion",n,s.el));return t.link.
watch("_frame",r=>{a.hidden=!r.step,p(n,r.step),e.show(r.rows),s.show(r.rows)}),a}var ot="The ceiling is the highest bound in the queue: no unseen set can score more. The goal is the k-th best score divided by α.",at="Open sets will be exten\
ded by one more column. Parked ones are put off, and extended only if the guarantee α is raised.";function Ce(t){let{link:e}=t,s=w=>w&&e.send({type:"select",set:w}),
n=new k(t,"gap"),a=new k(t,"queue_size"),r=new k(t,"queue",w=>s(w.set)),d=V("",at),i=o("span",{class:"dora-proof"}),l=o("span",{class:"dora-work"}),c,h=o("butto\
n",{type:"button",class:"dora-link"});h.addEventListener("click",w=>w.detail===0&&s(c)),h.addEventListener("pointerdown",()=>s(c));let m=o("span",{class:"dora-n\
ext"},o("b",{},"◇")," Most hopeful: ",h),v=V("It ends when the ceiling meets the goal.",ot),T=(w,u)=>o("div",{},o("div",{class:"dora-hint"},w),u.el),C=[T(v,n),
T(d,a),T(m,r)],E=o("div",{class:"dora-progress"},...C),g=o("div",{},he(t),E,_e(t)),{toggle:f,show:L}=q("The search",g),_=o("div",{class:"dora-line"},f,i,l),M=o(
"section",{class:"dora-search"},_,g),S=z(w=>L(!w||g.matches(":focus-within")));return e.watch("_frame",w=>{S(w.state==="done"&&(w.alpha===1||!w.sets.length)&&!w.
step),M.classList.toggle("dora-stepping",w.step!=="");let u=w.state==="running"||(w.rows.history?.length??0)>1,b=u?w.rows.queue_nodes?.find(({depth:$})=>$):void 0;
c=b?.set,h.title=`${b?.name??""}`,p(h,h.title),p(d,w.queue),p(i,w.status.proof),p(l,w.status.work),E.hidden=!u,r.el.hidden=m.hidden=!b&&w.state!=="running";for(let $ of[
n,a,r])$.show(w.rows)}),M}function Me(t){let{link:e}=t,s=i=>i&&e.send({type:"select",set:i}),n=new k(t,"sizes",i=>s(i.set)),a=o("span"),r=j("sizes","Best of each size",a,n.el);Object.assign(
n.el,{tabIndex:0,role:"group"}),n.el.ariaLabel="The best set of each size. The left and right arrows choose one.";let d=-1;return n.el.addEventListener("keydown",
i=>{let l={ArrowLeft:-1,ArrowRight:1}[i.key],c=e.get("_sizes").rows.sizes??[];l&&(i.preventDefault(),d=Math.max(0,Math.min(d+l,c.length-1)),s(c[d]?.set))}),e.watch(
"_sizes",({rows:i,error:l})=>{p(a,l),n.el.hidden=!i.sizes?.length,n.show(i)}),r}var rt={run:"Starting…",pause:"Pausing…",step:"Stepping…"},it=["restart","undo","option","target","candidates","keep","treat","cut"],ct="The kernel does n\
ot answer. It is busy with a cell, or it was shut down.";function Se({link:t}){let e=o("span",{class:"dora-state",role:"status"});return t.watch("_frame",s=>{let n=t.
pending("run","pause","step"),a=t.pending(...it)?"Restarting…":n&&rt[n.type];p(e,a??s.status.state),e.dataset.state=a?"asked":s.state}),e}function Ae({link:t}){
let e=o("div",{class:"dora-message",role:"alert"});return t.watch("_receipt",({refusal:s})=>{let n=t.get("_frame");p(e,t.silent?ct:s||(n?.message??"")),e.classList.
toggle("dora-wrong",n?.state==="error"||s!=="")}),e}var te=class extends EventTarget{theme="light";constructor(e,s){super();let n=()=>{let r=dt(e)??this.theme;r!==e.dataset.theme&&(e.dataset.theme=this.theme=r,this.
dispatchEvent(new Event("change")))};n();let a=setInterval(n,400);s.addEventListener("abort",()=>clearInterval(a))}},F=null;function dt(t){if(t.isConnected){F??=
document.createElement("canvas").getContext("2d",{willReadFrequently:!0});for(let e=Re(t);e&&F;e=Re(e)){let s=getComputedStyle(e).backgroundColor;if(s==="rgba(0\
, 0, 0, 0)")continue;F.clearRect(0,0,1,1),F.fillStyle=s,F.fillRect(0,0,1,1);let[n=0,a=0,r=0,d=0]=F.getImageData(0,0,1,1).data;if(d>127)return .3*n+.59*a+.11*r<128?
"dark":"light"}return document.body.classList.contains("vscode-dark")?"dark":"light"}}function Re(t){let e=t.getRootNode();return t.parentElement??(e instanceof
ShadowRoot?e.host:null)}var lt=2e3;function pt(t){let{model:e,el:s,signal:n}=t,a=o("div",{class:"dora tex2jax_ignore mathjax_ignore"});a.addEventListener("keydown",c=>{let h=c.key==="E\
nter"&&c.shiftKey;c.ctrlKey||c.metaKey||h||c.key==="Escape"||c.stopPropagation()}),ne(a),s.append(a),n.addEventListener("abort",()=>a.remove());let r={link:new J(
e,n),assets:se(t),themes:new te(a,n),signal:n},d=xe(r),i=Ae(r);a.append(d.el,i);let l=!1;r.link.watch("_frame",c=>{!c||l||(l=!0,ht(a,r,d,i))})}function ht(t,e,s,n){
let a=ie(e,t),r=[le(e,a.open),Ee(e),ce(e)];r.push(Pe(e),s);let d=o("div",{class:"dora-bar dora-head"},Te(e),o("div",{class:"dora-bar"},Se(e),pe(e)),o("div",{class:"\
dora-bar dora-menu"},Le(e),...r.map(l=>l.toggle))),i=o("div",{class:"dora-sets"},ae(e),Me(e));t.replaceChildren(d,...r.map(l=>l.el),n,oe(e,a.open),o("div",{class:"\
dora-body"},ve(e,a.open),i,Ce(e)),a.el)}var ut=()=>{let t=0;return{render(e){pt(e),t++,e.signal.addEventListener("abort",()=>{t--,setTimeout(()=>{try{t===0&&e.model.
send({type:"hidden"})}catch{}},lt)})}}},Os=ut;export{Os as default};
